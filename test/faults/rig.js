import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { toBeHex, Transaction } from "ethers";
import { UNLIMITED } from "../support/api.js";
import { tempFolder } from "../support/files.js";
import { until } from "../support/until.js";
import { newAddress, startWorld } from "../support/world.js";

export const refusal = (message, code = -32000) => ({ error: { code, message } });
export const newStore = () => join(tempFolder(), "oracle.db");

/** Meddles with one method only. */
export const on = (method, meddle) => (call, forward) => (call.method === method ? meddle(call, forward) : undefined);

/** Meddles with the logs that the chain gives. */
export const withLogs = (change) =>
  on("eth_getLogs", async ({ params: [filter] }, forward) => {
    const { result, error } = await forward();
    return error ? { error } : { result: change(result, Number(filter.fromBlock), Number(filter.toBlock)) };
  });

/** Meddles with the transactions that are sent, which it gets parsed. */
export const onSend = (meddle) =>
  on("eth_sendRawTransaction", ({ params: [raw] }, forward) => meddle(Transaction.from(raw), forward));
export const swallow = onSend(({ hash }) => ({ result: hash }));

/** Meddles the first `count` times that `meddle` has something to say. `left` counts down. */
export function times(count, meddle) {
  const limited = async (call, forward) => {
    const reply = limited.left > 0 ? await meddle(call, forward) : undefined;
    if (reply) limited.left--;
    return reply;
  };
  return Object.assign(limited, { left: count });
}

/** What tests ask of a running service. */
function watchService(rig) {
  rig.request = async ({ requestId }) => (await rig.service.get(`/v1/requests/${requestId}`)).json;

  /** Waits until the service has a request in this state, and gives what it knows of it. */
  rig.reaches = (request, state) =>
    until(`the request is ${state}`, async () => {
      const known = await rig.request(request);
      return known.state === state && known;
    }).catch(async (error) => {
      throw new Error(
        `${error.message}: ${JSON.stringify(await rig.request(request))}\n${rig.service.stdout.slice(-3000)}`,
      );
    });
  rig.outcomeOf = async (request) => (await rig.reaches(request, "settled")).outcome;

  rig.metric = async (name) => {
    const lines = (await rig.service.get("/metrics")).text.split("\n");
    return Number(
      lines
        .find((line) => line.startsWith(`oracle_${name} `))
        ?.split(" ")
        .at(-1) ?? 0,
    );
  };
  rig.reasons = async () => (await rig.service.get("/ready")).json.reasons.join("\n");
  rig.notReady = (reason) => until(`/ready says ${reason}`, async () => reason.test(await rig.reasons()));
  rig.ready = () => until("it is ready", async () => (await rig.service.get("/ready")).status === 200);

  /** Waits for a score of further calls to the providers, so that what has not happened has had its chance. */
  rig.idles = () => {
    const count = () => rig.providers.reduce((sum, { calls }) => sum + calls.length, 0);
    const enough = count() + 20;
    return until("the service has polled", () => count() >= enough);
  };
}

/** What tests do to the chain. */
function driveChain(rig) {
  const { chain, keys, address } = rig.world;
  let forks = 0;
  rig.mine = async (blocks = 1) => {
    for (let mined = 0; mined < blocks; mined++) await chain.rpc("evm_mine");
  };
  rig.head = async () => Number(await chain.rpc("eth_blockNumber"));
  rig.nonce = (key = keys[0]) => chain.provider.getTransactionCount(key);
  rig.logsSince = (block) => chain.rpc("eth_getLogs", { address, fromBlock: `0x${block.toString(16)}` });

  /** Gives a function that replaces every block from now on with a longer fork, which `build` begins. */
  rig.forkPoint = async () => {
    const snapshot = await chain.rpc("evm_snapshot");
    return async (build) => {
      const length = (await rig.head()) + 1;
      return rig.unseen(async () => {
        await chain.rpc("evm_revert", snapshot);
        await chain.rpc("anvil_setCoinbase", toBeHex(++forks, 20));
        const built = await build?.();
        await rig.mine(length - (await rig.head()));
        return built;
      });
    };
  };
}

/**
 * A world with a challenge `id`, and the real service behind providers that each obey their `meddle`.
 * `start(env)` ends the service that runs, and starts another on the same store.
 */
export async function startRig({ providers = 1, env: usual = {}, ...options } = {}) {
  const world = await startWorld(options);
  const rig = { world, id: await world.offer(), providers: [], service: undefined };
  const usualAnswer = world.answer;
  let hidden;

  for (let at = 0; at < providers; at++) {
    const provider = await world.provider(async (call, forward) => {
      await hidden;
      return provider.meddle?.(call, async (instead) => (await hidden, forward(instead)));
    });
    rig.providers.push(provider);
  }
  [rig.provider] = rig.providers;

  /** Keeps the service's calls waiting during `work`, so that it sees only the end. */
  rig.unseen = (work) => {
    const working = (hidden ?? Promise.resolve()).then(() => sleep(50)).then(work);
    hidden = working.catch(() => {});
    return working;
  };

  rig.start = async (env = {}) => {
    await rig.service?.stop();
    const urls = rig.providers.map(({ url }) => url).join();
    rig.service = await world.start({ ...UNLIMITED, ORACLE_RPC_URL: urls, ...usual, ...env });
  };
  rig.heal = async () => {
    for (const provider of rig.providers) provider.meddle = undefined;
    world.answer = usualAnswer;
    await world.chain.rpc("evm_setAutomine", true);
  };

  /** Gives `{ requestId, claimer, block }`. */
  rig.ask = async (id = rig.id, claimer = newAddress(), input = undefined) => {
    const { requestId, receipt } = await world.claim(id, claimer, input);
    return { requestId, claimer, block: receipt.blockNumber };
  };
  rig.apiCalls = ({ claimer }) => world.api.calls.filter(({ url }) => url.endsWith(claimer)).length;
  rig.paymentsOf = async ({ claimer }, id = rig.id) => (await world.paid(id)).filter((to) => to === claimer).length;

  /** The promise that most tests end on. */
  rig.paysOnce = async (request, id = rig.id) => {
    expect(await rig.outcomeOf(request)).toBe("pass");
    expect({ payments: await rig.paymentsOf(request, id), judged: rig.apiCalls(request) }).toEqual({
      payments: 1,
      judged: 1,
    });
  };

  /** The transactions that a provider was given, without repeats, from its `from`th call on. */
  rig.sent = (from = 0, { calls } = rig.provider) => {
    const sends = calls.slice(from).filter(({ method }) => method === "eth_sendRawTransaction");
    return [...new Set(sends.map(({ params }) => params[0]))].map((raw) => Transaction.from(raw));
  };

  watchService(rig);
  driveChain(rig);
  return rig;
}
