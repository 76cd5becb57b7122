import { setTimeout as sleep } from "node:timers/promises";
import { UNLIMITED } from "../support/api.js";
import { startProvider } from "../support/provider.js";
import { judgedAgain, readRequests, wrongBeliefs, wrongOutcomes, wrongPayments } from "./audit.js";
import { createMiner } from "./miner.js";
import { createRandom } from "./plan.js";
import { FAULTS } from "./provider-faults.js";
import { createApi } from "./rule.js";

/** A step lasts until the service has made this many calls, so that a slow machine meets as many faults. */
const CALLS_A_STEP = 6;
const LONGEST_STEP_MS = 400;
/** Recovery may take this many blocks, which come more slowly on a busy machine. */
const RECOVERY_BLOCKS = 150;
/** The limit only ends a run that would hang. */
const LONGEST_WAIT_MS = 280_000;

function settingsOf(plan, providers, senders) {
  return {
    ...UNLIMITED,
    ORACLE_RPC_URL: providers.map(({ url }) => url).join(),
    ORACLE_CONFIRMATIONS: `${plan.confirmations}`,
    ORACLE_ORGANIZATIONS: plan.servesAll ? "all" : "0",
    ORACLE_SENDER_KEYS: senders.map(({ privateKey }) => privateKey).join() || undefined,
    ORACLE_REPRICE_AFTER: "300ms",
    ORACLE_POLL_INTERVAL: "120ms",
  };
}

/** Plays a plan against the real service. Gives what is wrong at the end, and how much happened. */
export async function play(plan, { world, ids, senderKeys, replicas, newStore }) {
  const miner = await createMiner(world, createRandom("miner", plan.seed));
  const random = createRandom("faults", plan.seed);
  const api = createApi(plan.seed);
  world.answer = api.answer;
  const senders = senderKeys.slice(0, plan.senderKeys);
  const services = Array(replicas).fill(undefined);
  const log = () => world.services.map(({ stdout, stderr }) => stdout + stderr).join("");
  /** How many kills may have cost each request its verdict. One that was in a transaction had been stored. */
  const excused = new Map();
  const excuse = (requestId) => excused.set(requestId, (excused.get(requestId) ?? 0) + 1);
  let sent = "";
  /** What lasts some steps: `{ type, until, … }`. */
  let lasting = [];
  let reorging, tripwire;
  let calls = 0;
  let store = await newStore();

  async function meddle(provider, call, forward) {
    calls++;
    if (call.method === "eth_sendRawTransaction") sent += call.params[0];
    await reorging;
    if (tripwire?.method === call.method) return (await forward(), await tripwire?.trip(), "reset");
    const faults = lasting.filter((event) => event.fault && (event.provider ?? provider) === provider);
    for (const { fault } of faults) {
      const reply = await FAULTS[fault](call, forward, { random, head: miner.head, orphaned: miner.orphaned });
      if (reply) return reply;
    }
  }
  const providers = await Promise.all(
    Array.from({ length: plan.providers }, (_, at) =>
      startProvider(world.chain.url, (call, forward) => meddle(at, call, forward)),
    ),
  );

  async function kill(replica) {
    const service = services[replica];
    services[replica] = undefined;
    await service?.stop();
    for (const requestId of api.answers.keys()) if (!sent.includes(requestId.slice(2))) excuse(requestId);
  }

  /** Faults wait while a process starts: it would otherwise wait for them, and they for the next step. */
  async function revive() {
    const held = lasting;
    const down = (replica) => held.some((event) => event.type === "down" && event.replica === replica);
    const env = { ...settingsOf(plan, providers, senders), ORACLE_DATABASE_URL: store };
    lasting = [];
    await Promise.all(
      services.map(async (service, replica) => {
        if (!service && !down(replica)) services[replica] = await world.start(env, LONGEST_WAIT_MS);
      }),
    );
    lasting = held;
  }

  const EVENTS = {
    claim: ({ challenge, claimer }) => miner.claim(ids[challenge], claimer),
    fault: (event, step) => lasting.push({ ...event, until: step + event.steps }),
    feeSpike: (event, step) => lasting.push({ ...event, until: step + event.steps }),
    stealNonce: () => miner.stealNonce(senders[0] ?? world.keys[0]),
    async reorg(event, step) {
      await (reorging = miner.reorg(event));
      if (event.lingers) lasting.push({ fault: "siblingLogs", until: step + 3 });
    },
    async kill({ during, steps, losesStore, ...event }, step) {
      const replica = event.replica % replicas;
      const tripped = new Promise((resolve) => (tripwire = { method: during, trip: () => resolve(kill(replica)) }));
      await miner.mine();
      await Promise.race([tripped, sleep(LONGEST_STEP_MS)]);
      tripwire = undefined;
      if (services[replica]) await kill(replica);
      lasting.push({ type: "down", replica, until: step + steps });
      if (!losesStore) return;
      for (const other of services.keys()) if (services[other]) await kill(other);
      for (const requestId of api.answers.keys()) excuse(requestId);
      [store, sent] = [await newStore(), ""];
    },
  };

  async function passTime(longestMs) {
    const [enough, end] = [calls + CALLS_A_STEP, Date.now() + longestMs];
    while (services.some(Boolean) && calls < enough && Date.now() < end) await sleep(25);
  }

  async function findProblems() {
    const requests = await readRequests(world, ids);
    const wrong = wrongOutcomes(plan, requests);
    const ended = services.filter((service) => service.ended).map(() => "the process ended by itself");
    const problems = [
      ...ended,
      ...wrong.map((it) => `${it.requestId} (${it.challenge}) is ${it.outcome}, not ${it.due}`),
    ];
    const final = ended.length > 0 || wrong.some(({ outcome }) => outcome !== "pending");
    if (problems.length === 0) problems.push(...(await wrongBeliefs(services[0], requests)));
    return { requests, problems, final };
  }

  try {
    for (const [step, events] of plan.steps.entries()) {
      lasting = lasting.filter(({ until }) => until > step);
      await revive();
      for (const event of events) await EVENTS[event.type](event, step);
      miner.baseFeeGwei = lasting.findLast(({ type }) => type === "feeSpike")?.gwei;
      await miner.mine();
      await passTime(LONGEST_STEP_MS);
    }
    [lasting, miner.baseFeeGwei] = [[], undefined];
    await revive();
    for (let blocks = 1; ; blocks++) {
      await Promise.all([sleep(400), passTime(5000)]);
      await miner.mine();
      const { requests, problems, final } = await findProblems();
      if (problems.length > 0 && !final && blocks < RECOVERY_BLOCKS) continue;
      problems.push(...(await wrongPayments(world, ids, requests)), ...judgedAgain(api.answers, excused));
      return { problems, requests: requests.length, log: log() };
    }
  } catch (error) {
    return { problems: [error.stack], requests: 0, log: log() };
  } finally {
    await Promise.all([...world.services.splice(0), ...providers].map((part) => part.stop()));
  }
}
