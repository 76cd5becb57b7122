import { concat, toQuantity, Wallet } from "ethers";
import { baseGas, gasOf } from "#src/attest/pack.js";
import { createFunctionsKind } from "#src/functions/kind.js";
import { startChain } from "../support/chain.js";
import { COIN, functionsOn, GWEI, MANNER } from "../support/functions.js";
import { deployPlatform, eventsOf } from "../support/platform.js";

const MAX_TIP = 2n * GWEI;
let chain, platform, functions, router, sender, sub;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain, { signers: 3, threshold: 1 });
  functions = functionsOn(chain, platform);
  ({ router } = functions);
  sender = await chain.wallet();
});
beforeEach(async () => {
  await chain.mined(router.setTerms(0, MAX_TIP, 256));
  await chain.mined(platform.oracle.setSigners(platform.keys, 1));
  sub = await functions.subscribe();
});
afterAll(() => chain.stop());

const calldata = (results, signatures = 1) =>
  router.interface.encodeFunctionData("submit", functions.sign(results, platform.keys.slice(0, signatures)));

/** Sends calldata in a block of base fee `base`. Gives what the sender paid, and what the subscriptions did. */
async function send(data, { base = GWEI, tip = GWEI, to = router, gasLimit = 12_000_000 } = {}) {
  const before = await chain.provider.getBalance(sender);
  await chain.rpc("anvil_setNextBlockBaseFeePerGas", toQuantity(base));
  const fees = { maxPriorityFeePerGas: tip, maxFeePerGas: base + tip };
  const receipt = await chain.mined(sender.sendTransaction({ to, data, gasLimit, ...fees }));
  const costs = eventsOf(receipt, router, "RequestProcessed").map(({ totalCostJuels }) => totalCostJuels);
  const received = (await chain.provider.getBalance(sender)) - before + receipt.fee;
  return { paid: receipt.fee, received, costs, total: costs.reduce((sum, cost) => sum + cost, 0n) };
}

async function sendMany(count, result = {}, gas) {
  const results = [];
  while (results.length < count) results.push({ requestId: await sub.send("0x01", gas), ...result });
  return results;
}

test.each([
  ["one result", 1, 32, 1],
  ["one long result", 1, 256, 1],
  ["one result of three signers", 1, 32, 3],
  ["a batch", 12, 32, 1],
  ["a batch of long results", 12, 256, 1],
  ["a response of 20 KB", 1, 20_000, 1],
])(
  "the sender of %s is repaid its gas within a twentieth, from the subscription",
  async (_, count, bytes, threshold) => {
    await chain.mined(router.setTerms(0, MAX_TIP, Math.max(bytes, 256)));
    await chain.mined(platform.oracle.setSigners(platform.keys, threshold));
    const results = await sendMany(count, { answer: `0x${"ab".repeat(bytes)}` }, 300_000);
    const { paid, received, total } = await send(calldata(results, threshold));
    expect(Math.abs(Number(received) / Number(paid) - 1)).toBeLessThan(0.05);
    expect([received, (await sub.read()).balance]).toEqual([total, COIN - total]);
  },
);

test("like results of one batch cost alike, and less than one alone", async () => {
  const [alone, ...others] = await sendMany(6);
  const { total } = await send(calldata([alone]));
  const { costs } = await send(calldata([alone, ...others]));
  // The first finds its consumer's code and storage cold.
  expect(new Set(costs.slice(1)).size).toBe(1);
  expect(costs[0]).toBeLessThan((total * 2n) / 3n);
});

test("padding, spare signatures and a tip above the highest earn a sender nothing", async () => {
  const [plain, padded, oversigned, tipped] = await sendMany(4, {}, 300_000);
  const { total } = await send(calldata([plain]), { tip: MAX_TIP });
  const padding = new Uint8Array(20_000).fill(1);
  expect((await send(concat([calldata([padded]), padding]), { tip: MAX_TIP })).total).toBe(total);
  expect((await send(calldata([oversigned], 3), { tip: MAX_TIP })).total).toBeLessThanOrEqual(total);
  expect((await send(calldata([tipped]), { tip: 400n * GWEI })).total).toBe(total);
});

test("a request never pays more than it reserved, whatever gas costs or the terms become", async () => {
  const results = await sendMany(1);
  const { blockedBalance } = await sub.read();
  await chain.mined(router.setTerms(COIN, 1000n * GWEI, 256));
  const { received } = await send(calldata(results), { base: 400n * GWEI });
  await chain.rpc("anvil_setNextBlockBaseFeePerGas", toQuantity(GWEI));
  await chain.rpc("evm_mine");
  expect([received, (await sub.read()).balance]).toEqual([blockedBalance, COIN - blockedBalance]);
});

test("what is reserved, and the gas limit that the service computes, cover the worst callback and 31 signers", async () => {
  await chain.mined(sub.consumer.behave(MANNER.burnsGas, "0x"));
  await chain.mined(router.setTerms(1, MAX_TIP, 256));
  const answer = `0x${"ab".repeat(256)}`;
  const [usual, crowded] = await sendMany(2, { answer }, 1_000_000);
  const { maxGasPrice } = await functions.eventOf(router, "RequestCounted", usual.requestId);
  const { paid, received } = await send(calldata([usual]), { base: maxGasPrice - MAX_TIP, tip: MAX_TIP });
  expect(Number(received) / Number(paid)).toBeGreaterThan(0.95);
  await chain.mined(router.withdraw(platform.owner));

  const strangers = Array.from({ length: 30 }, (_, index) => `0x${`${index + 10}`.padStart(40, "1")}`);
  await chain.mined(platform.oracle.setSigners([platform.keys[0], ...strangers], 1));
  const kind = createFunctionsKind({ router: { address: functions.address, chainId: platform.chainId } });
  const details = JSON.stringify({ callbackGasLimit: 1_000_000 });
  const gasLimit = baseGas(1) + gasOf(kind, { ...crowded, outcome: "pass", details });
  expect((await send(calldata([crowded]), { gasLimit })).costs).toHaveLength(1);
  await chain.mined(router.withdraw(platform.owner));
});

test("the fee goes to the oracle's owner, never to the sender", async () => {
  const fee = COIN / 100n;
  await chain.mined(router.setTerms(fee, MAX_TIP, 256));
  const { received, total } = await send(calldata(await sendMany(2)));
  expect([total - received, await router.credits(platform.owner)]).toEqual([2n * fee, 2n * fee]);
  const to = Wallet.createRandom().address;
  await chain.mined(router.withdraw(to));
  expect(await chain.provider.getBalance(to)).toBe(2n * fee);
  expect(await functions.refusalOf(router.withdraw(to))).toBe("NothingToWithdraw");
});

test("a sender that takes no coins still settles, and can withdraw to another address", async () => {
  const courier = await chain.deploy("test/fixtures/Consumers.sol", "Courier");
  const forwarded = courier.interface.encodeFunctionData("forward", [router.target, calldata(await sendMany(1))]);
  const { total } = await send(forwarded, { to: courier });
  const to = Wallet.createRandom().address;
  await chain.mined(courier.forward(router, router.interface.encodeFunctionData("withdraw", [to])));
  expect([total > 0n, await chain.provider.getBalance(to)]).toEqual([true, total]);
});

test("the router holds exactly its subscriptions' balances once all credit is withdrawn", async () => {
  let balances = 0n;
  for (let id = 1n; id <= sub.id; id++) balances += (await router.getSubscription(id)).balance;
  expect(await chain.provider.getBalance(router)).toBe(balances);
});
