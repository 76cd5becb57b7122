import { parseUnits, toQuantity } from "ethers";
import { until } from "../support/until.js";
import { newAddresses } from "../support/world.js";
import { on, onSend, refusal, startRig, swallow, times } from "./rig.js";

const gwei = (amount) => parseUnits(`${amount}`, "gwei");

let rig, world, provider, from, nonce;
beforeAll(async () => {
  rig = await startRig({
    env: { ORACLE_REPRICE_AFTER: "100ms", ORACLE_MAX_FEE_GWEI: "100", ORACLE_MAX_BATCH_GAS: "3000000" },
  });
  ({ world, provider } = rig);
  await rig.start();
});
beforeEach(async () => ([from, nonce] = [provider.calls.length, await rig.nonce()]));
afterEach(() => rig.heal());
afterAll(() => world.stop());

const sent = () => rig.sent(from);
const sends = () => provider.calls.slice(from).filter(({ method }) => method === "eth_sendRawTransaction").length;
const noncesUsed = () => [...new Set(sent().map((transaction) => transaction.nonce - nonce))];
const setBaseFee = (amount) =>
  world.chain.rpc("anvil_setNextBlockBaseFeePerGas", toQuantity(gwei(amount))).then(() => rig.mine());

test.each([
  ["the reply is lost", onSend(async (_, forward) => (await forward(), { http: { status: 502 } }))],
  ["the provider is down", onSend(() => ({ http: { status: 503 } }))],
  ["the pool is full", onSend(() => refusal("txpool is full"))],
  ["the provider says that it has them, and has not", onSend(() => refusal("already known"))],
  ["the provider lacks an earlier nonce", onSend(() => refusal("nonce too high"))],
  ["they are swallowed", swallow],
])("gets the same bytes mined, once, when %s", async (_, meddle) => {
  provider.meddle = times(2, meddle);
  await rig.paysOnce(await rig.ask());
  expect(sent()).toHaveLength(1);
  expect(await rig.nonce()).toBe(nonce + 1);
});

test("keeps several transactions in flight, up to the limit, and splits a burst by gas", async () => {
  const id = await world.offer();
  await world.chain.rpc("evm_setAutomine", false);
  await world.claimAll(id, newAddresses(40));
  await until("four are in flight", () => noncesUsed().length >= 4);
  await rig.idles();
  expect(noncesUsed()).toEqual([0, 1, 2, 3]);
  await world.chain.rpc("evm_setAutomine", true);
  await rig.mine();
  await world.payments(id, 40);
  expect(sent().filter(({ gasLimit }) => gasLimit > 3_000_000n)).toEqual([]);
  await rig.idles();
});

test("sends another organization's result ahead of one's backlog", async () => {
  const [backlog, others] = [await world.offer(), await world.offer(world.runningConfig({ organization: 1 }))];
  provider.meddle = swallow;
  await world.claimAll(backlog, newAddresses(80));
  await until("all are judged", async () => (await rig.metric('open_requests{state="judged"}')) > 40);
  const request = await rig.ask(others);
  await rig.reaches(request, "judged");
  await rig.heal();
  await world.payments(backlog, 80);
  await rig.paysOnce(request, others);
  expect(sent().find(({ data }) => data.includes(request.requestId.slice(2))).nonce).toBe(nonce + 4);
  await rig.idles();
});

test("raises both fees by over a tenth under one nonce until the pool takes them", async () => {
  provider.meddle = times(
    3,
    onSend(() => refusal("transaction underpriced")),
  );
  await rig.paysOnce(await rig.ask());
  expect(noncesUsed()).toEqual([0]);
  expect(sent()).toHaveLength(4);
  sent().reduce((before, next) => {
    expect(next.maxFeePerGas * 10n).toBeGreaterThan(before.maxFeePerGas * 11n);
    expect(next.maxPriorityFeePerGas * 10n).toBeGreaterThan(before.maxPriorityFeePerGas * 11n);
    return next;
  });
});

test("follows a fee spike up to the cap, says so, and keeps sending until the price falls", async () => {
  provider.meddle = swallow;
  const request = await rig.ask();
  await until("it is sent", () => sends() > 0);
  await setBaseFee(400);
  await rig.notReady(/ORACLE_MAX_FEE_GWEI/);
  const atCap = sends();
  await until("it is sent again", () => sends() > atCap + 1);
  expect(sent().at(-1).maxFeePerGas).toBe(gwei(100));
  await setBaseFee(1);
  await rig.heal();
  await rig.paysOnce(request);
  expect(noncesUsed()).toEqual([0]);
  await rig.ready();
});

test("does not bid far above the market for a transaction that is swallowed, and finds its first attempt mined", async () => {
  provider.meddle = swallow;
  const request = await rig.ask();
  const [stopMining, mined] = [world.keepMining(50), await rig.metric('transactions_total{event="mined"}')];
  await until("it has been sent many times", () => sends() > 18).finally(stopMining);
  const [first, last] = [sent()[0], sent().at(-1)];
  expect(last.maxFeePerGas).toBeGreaterThan(first.maxFeePerGas);
  expect(last.maxFeePerGas).toBeLessThan(first.maxFeePerGas * 6n);

  await world.chain.rpc("eth_sendRawTransaction", first.serialized);
  await rig.paysOnce(request);
  await until("it has found the receipt", async () => (await rig.metric('transactions_total{event="mined"}')) > mined);
  expect(noncesUsed()).toEqual([0]);
});

test.each([
  ["null", { result: null }],
  ["an error", refusal("transaction indexing is in progress")],
])("goes on, and sends nothing twice, while every receipt is %s", async (_, reply) => {
  provider.meddle = on("eth_getTransactionReceipt", () => reply);
  for (let paid = 0; paid < 5; paid++) await rig.paysOnce(await rig.ask());
  await rig.heal();
  await rig.idles();
  expect(await rig.nonce()).toBe(nonce + 5);
});

test("recovers when someone else uses the nonce of a waiting transaction, or the next one", async () => {
  const steal = () => world.chain.mined(world.keys[0].sendTransaction({ to: world.owner }));
  provider.meddle = swallow;
  const request = await rig.ask();
  await until("it is sent", () => sends() > 0);
  await steal();
  await rig.heal();
  await rig.paysOnce(request);
  await steal();
  await rig.paysOnce(await rig.ask());
  expect(await rig.nonce()).toBe(nonce + 4);
});

test("fills a nonce that a reorg has freed below its own", async () => {
  const reorg = await rig.forkPoint();
  await world.chain.mined(world.keys[0].sendTransaction({ to: world.owner }));
  await rig.start();
  const request = await rig.ask();
  await rig.paysOnce(request);
  await reorg(() => rig.ask(rig.id, request.claimer));
  await until("it is paid on the new fork", () => rig.paymentsOf(request));
  expect(sent().filter(({ data }) => data === "0x")).toMatchObject([{ nonce }]);
  await rig.idles();
});

test("waits with an empty wallet, fails no one, raises no price, and pays once it is filled", async () => {
  const setBalance = (wei) => world.chain.rpc("anvil_setBalance", world.keys[0].address, toQuantity(wei));
  await setBalance(1000);
  const requests = [await rig.ask(), await rig.ask()];
  await rig.notReady(/cannot pay for gas/);
  await until("it has tried again", () => sends() > 3);
  expect(await world.state(rig.id, requests[0].claimer)).toBe("PREVALIDATION");
  await setBalance(10n ** 22n);
  for (const request of requests) await rig.paysOnce(request);
  expect(sent()).toHaveLength(noncesUsed().length);
  await rig.ready();
});

test("splits a batch that the provider finds too large", async () => {
  provider.meddle = onSend(({ gasLimit }) => (gasLimit > 1_400_000n ? refusal("exceeds block gas limit") : undefined));
  for (const request of await world.claimAll(rig.id, newAddresses(8))) await rig.paysOnce(request);
  expect(sent().some(({ gasLimit }) => gasLimit > 1_400_000n)).toBe(true);
  await rig.idles();
});

test("raises a gas limit that the provider finds too low, under the same nonce", async () => {
  provider.meddle = times(
    1,
    onSend(() => refusal("intrinsic gas too low")),
  );
  await rig.paysOnce(await rig.ask());
  expect(sent()[1].gasLimit).toBeGreaterThan(sent()[0].gasLimit);
  expect(noncesUsed()).toEqual([0]);
});

test("sends the stored transaction after dying between signing and sending, and judges nothing again", async () => {
  provider.meddle = onSend(() => rig.service.stop().then(() => "reset"));
  const request = await rig.ask();
  await rig.service.exit;
  await rig.heal();
  await rig.start();
  await rig.paysOnce(request);
  expect(sent()).toHaveLength(1);
});

test("takes an estimate that is above its own limit, and its own where the estimate is lower or fails", async () => {
  await rig.start({ ORACLE_ESTIMATE_GAS: "true" });
  for (const reply of [{ result: toQuantity(2_000_000) }, { result: toQuantity(30_000) }, refusal("cannot estimate")]) {
    provider.meddle = on("eth_estimateGas", () => reply);
    await rig.paysOnce(await rig.ask());
  }
  const [high, low, failed] = sent().map(({ gasLimit }) => gasLimit);
  expect(high).toBeGreaterThanOrEqual(2_000_000n);
  expect(low).toBe(failed);
});

test("sends and reprices by gas price on a chain without EIP-1559, never below the least tip", async () => {
  const underpriced = times(
    1,
    onSend(() => refusal("transaction gas price below minimum")),
  );
  provider.meddle = async (call, forward) => {
    if (call.method === "eth_maxPriorityFeePerGas") return refusal("method not found", -32601);
    if (call.method !== "eth_getBlockByNumber") return underpriced(call, forward);
    const { result } = await forward();
    return { result: result && { ...result, baseFeePerGas: undefined } };
  };
  await rig.start({ ORACLE_MIN_TIP_GWEI: "30" });
  await rig.paysOnce(await rig.ask());
  expect(sent()).toMatchObject([
    { type: 0, nonce, gasPrice: gwei(30) },
    { type: 0, nonce },
  ]);
  expect(sent()[1].gasPrice).toBeGreaterThan(gwei(33));
});
