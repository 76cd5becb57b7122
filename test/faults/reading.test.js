import { setTimeout as sleep } from "node:timers/promises";
import { toQuantity } from "ethers";
import { until } from "../support/until.js";
import { newAddresses } from "../support/world.js";
import { on, refusal, startRig, swallow, times, withLogs } from "./rig.js";

let rig, world, provider;
beforeAll(async () => {
  rig = await startRig({ env: { ORACLE_RPC_TIMEOUT: "3s" } });
  ({ world, provider } = rig);
  await rig.start();
});
afterEach(() => rig.heal());
afterAll(() => world.stop());

const isSettlement = ({ topics }) => topics[0] === world.oracle.interface.getEvent("ValidationSettled").topicHash;

test("finds a request whose log was left out for a while, and holds up no later one for it", async () => {
  const hidden = (await rig.head()) + 1;
  provider.meddle = withLogs((logs) => logs.filter(({ blockNumber }) => Number(blockNumber) !== hidden));
  const first = await rig.ask();
  await rig.paysOnce(await rig.ask());
  await until("it is counted as missing", async () => (await rig.metric("missing_requests")) === 1);
  await rig.heal();
  await rig.paysOnce(first);
});

test("finds a request in a newest block that shows no logs at first", async () => {
  provider.meddle = times(
    3,
    withLogs(() => []),
  );
  await rig.paysOnce(await rig.ask());
});

test("learns a result from the contract when its log is never shown, and sends it once", async () => {
  provider.meddle = withLogs((logs) => logs.filter((log) => !isSettlement(log)));
  const before = await rig.nonce();
  await rig.paysOnce(await rig.ask());
  await rig.idles();
  expect(await rig.nonce()).toBe(before + 1);
});

test("takes a log that comes twice for one request, and two logs with one index for two", async () => {
  provider.meddle = withLogs((logs) => [...logs, ...logs].map((log) => ({ ...log, logIndex: "0x0" })));
  for (const request of await world.claimAll(rig.id, newAddresses(3))) await rig.paysOnce(request);
});

test.each([
  ["a range beyond its head", refusal("invalid block range params", -32602)],
  ["a rate limit", refusal("daily request count exceeded, request rate limited", -32005)],
  ["a 200 that is not JSON", { http: { body: "<html>Just a moment</html>" } }],
  ["null", { result: null }],
  ["a dropped connection", "reset"],
  ["silence", "hang"],
])("keeps its cursor when a call for logs gets %s", async (_, reply) => {
  const fault = (provider.meddle = times(
    1,
    on("eth_getLogs", () => reply),
  ));
  await rig.paysOnce(await rig.ask());
  expect(fault.left).toBe(0);
});

test("waits out a head that steps back, without taking it for a reorg", async () => {
  await rig.paysOnce(await rig.ask());
  const [old, reorgs] = [toQuantity((await rig.head()) - 2), await rig.metric("reorgs_total")];
  let calls = 0;
  provider.meddle = ({ params }, forward) =>
    ++calls % 3 > 0 ? forward({ params: params.map((param) => (param === "latest" ? old : param)) }) : undefined;
  await rig.paysOnce(await rig.ask());
  await rig.paysOnce(await rig.ask());
  expect(await rig.metric("reorgs_total")).toBe(reorgs);
});

test("never judges a request that only a sibling block holds", async () => {
  let phantom;
  const real = await rig.unseen(async () => {
    const snapshot = await world.chain.rpc("evm_snapshot");
    phantom = await rig.ask();
    const logs = await rig.logsSince(phantom.block);
    provider.meddle = times(
      3,
      withLogs((own, from, to) => (from <= phantom.block && phantom.block <= to ? logs : own)),
    );
    await world.chain.rpc("evm_revert", snapshot);
    return rig.ask();
  });
  await rig.paysOnce(real);
  expect(rig.apiCalls(phantom)).toBe(0);
});

test("still settles a request that only a sibling block has settled", async () => {
  world.answer = () => ({ status: 503 });
  const request = await rig.ask();
  await rig.reaches(request, "judging");
  await rig.unseen(async () => {
    const snapshot = await world.chain.rpc("evm_snapshot");
    const { blockNumber } = await world.submit([{ ...request, validationId: rig.id, outcome: "fail" }]);
    const logs = await rig.logsSince(blockNumber);
    provider.meddle = times(
      1,
      withLogs(() => logs),
    );
    await world.chain.rpc("evm_revert", snapshot);
    await rig.mine(3);
  });
  await until("it has been shown the sibling", () => provider.meddle.left === 0);
  await rig.heal();
  expect(await rig.outcomeOf(request)).toBe("pass");
  expect(await rig.paymentsOf(request)).toBe(1);
});

test("never takes a rate limit on a validator's call for a revert", async () => {
  const options = { address: world.token.target, function: "totalSupply() returns (uint256)" };
  const id = await world.offer({
    organization: 0,
    validator: "call",
    options: { ...options, expect: [{ path: "result", gt: 0 }] },
  });
  const ofToken = ({ params: [{ to }] }) => to.toLowerCase() === world.token.target.toLowerCase();
  const limit = (provider.meddle = times(
    1,
    on("eth_call", (call) => (ofToken(call) ? refusal("rate limit", 429) : undefined)),
  ));
  expect(await rig.outcomeOf(await rig.ask(id))).toBe("pass");
  expect(limit.left).toBe(0);
});

test("sends nothing more for a request that another sender has settled first", async () => {
  provider.meddle = swallow;
  const request = await rig.ask();
  await rig.reaches(request, "batched");
  const before = await rig.nonce();
  await world.submit([{ ...request, validationId: rig.id, outcome: "pass" }]);
  await rig.heal();
  await rig.paysOnce(request);
  await until("its own transaction is mined", async () => (await rig.nonce()) > before);
  await rig.idles();
  expect(await rig.nonce()).toBe(before + 1);
});

test("catches up after a stop behind an unstated range limit, a hint that repeats the range, and an outage", async () => {
  await rig.service.stop();
  const requests = [];
  for (let made = 0; made < 3; made++) {
    requests.push(await rig.ask());
    await rig.mine(15);
  }
  let served = 0;
  provider.meddle = on("eth_getLogs", ({ params: [{ fromBlock, toBlock }] }) => {
    if (toBlock - fromBlock >= 10) return refusal(`too many logs; try the range [${fromBlock}, ${toBlock}]`, -32005);
    return ++served === 3 ? "reset" : undefined;
  });
  await rig.start();
  for (const request of requests) await rig.paysOnce(request);
});

test("lets a backlog on behind a provider that takes one large call at a time", async () => {
  await rig.service.stop();
  const id = await world.offer();
  const claimers = newAddresses(600);
  await world.claimAll(id, claimers);
  await rig.mine();
  const { selector } = world.oracle.interface.getFunction("getStatuses");
  let [underWay, refused] = [0, 0];
  provider.meddle = on("eth_call", async ({ params: [{ data }] }, forward) => {
    if (!data.startsWith(selector)) return undefined;
    if (underWay > 0) return (refused++, refusal("too many concurrent requests", -32005));
    underWay++;
    return sleep(200)
      .then(() => forward())
      .finally(() => underWay--);
  });
  await rig.start();
  expect(await world.payments(id, claimers.length)).toEqual(claimers.sort());
  expect(refused).toBeGreaterThan(0);
});

test("has used no filter and no pending state, and has asked for no reversed range or one past the head", async () => {
  expect(JSON.stringify(provider.calls)).not.toMatch(/filter|pending/i);
  const ranges = provider.calls.filter(({ method }) => method === "eth_getLogs").map(({ params }) => params[0]);
  const head = await rig.head();
  expect(ranges.length).toBeGreaterThan(20);
  expect(ranges.filter(({ fromBlock, toBlock }) => !(Number(fromBlock) <= toBlock && toBlock <= head))).toEqual([]);
});
