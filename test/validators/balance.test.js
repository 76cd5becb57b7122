import { toQuantity } from "ethers";
import { createTester } from "#src/sdk/testing.js";
import { startChain } from "../support/chain.js";
import { example, NOBODY, rule, useChain } from "../support/rules.js";

const scene = useChain();
const balance = (options) => rule("balance", options);
let coin, collection, items;

beforeAll(async () => {
  const { chain, claimer } = scene;
  const deploy = (name) => chain.deploy("test/fixtures/Facts.sol", name);
  [coin, collection, items] = await Promise.all(["Coin", "Collection", "Items"].map(deploy));
  await chain.mined(coin.mint(claimer, 100_000_000));
  await chain.mined(collection.mint(claimer, 5));
  await chain.mined(collection.mint(NOBODY, 6));
  await chain.mined(items.mint(claimer, 2n ** 255n, 3));
});

test("compares the native coin to the wei", async () => {
  expect(await scene.bothWays(balance({ atLeast: 10_000 }))).toEqual(["pass", "fail"]);
  expect(await scene.judge(balance({ atLeast: "10000.000000000000000001" }))).toMatchObject({
    outcome: "fail",
    reason: "holds 10000, needs 10000.000000000000000001",
  });
});

test("counts an ERC-20 token in its own decimals", async () => {
  expect(scene.describe(example("hold-tokens"))).toBe("Hold at least 100 RUN");
  expect(await scene.outcome(example("hold-tokens", coin.target))).toBe("pass");
  expect(await scene.bothWays(balance({ token: coin.target, atLeast: 100.000001 }))).toEqual(["fail", "pass"]);
  expect(await scene.outcome(balance({ token: coin.target, atLeast: 100_000_000, decimals: 0 }))).toBe("pass");
});

test("never rounds an amount, and never guesses decimals", async () => {
  expect(await scene.outcome(balance({ token: coin.target, atLeast: "0.0000001" }))).toBe("error");
  expect(await scene.judge(balance({ token: collection.target, atLeast: 1 }))).toMatchObject({
    outcome: "error",
    reason: expect.stringContaining("standard: erc721"),
  });
});

test("reads the request's block, not what came after", async () => {
  const block = await scene.chain.provider.getBlockNumber();
  const late = await scene.chain.wallet();
  await scene.chain.mined(coin.mint(late, 1_000_000));
  const config = balance({ token: coin.target, atLeast: 1 });
  expect(await scene.outcome(config, { claimer: late.address, block })).toBe("fail");
  expect(await scene.outcome(config, { claimer: late.address })).toBe("pass");
});

test("counts a collection, or asks who owns one token of it", async () => {
  const erc721 = (options) => balance({ token: collection.target, standard: "erc721", atLeast: 1, ...options });
  expect(await scene.outcome(erc721())).toBe("pass");
  expect(await scene.outcome(erc721({ atLeast: 2 }))).toBe("fail");
  expect(await scene.outcome(erc721({ id: 5 }))).toBe("pass");
  expect(await scene.bothWays(erc721({ id: 6 }))).toEqual(["fail", "pass"]);
  expect(await scene.bothWays(erc721({ id: 7 }))).toEqual(["fail", "fail"]);
});

test("counts one id of an ERC-1155 token", async () => {
  const erc1155 = (id, atLeast) => balance({ token: items.target, standard: "erc1155", id, atLeast });
  expect(await scene.outcome(erc1155(2n ** 255n, 3))).toBe("pass");
  expect(await scene.outcome(erc1155(2n ** 255n, 4))).toBe("fail");
  expect(await scene.outcome(erc1155(0, 1))).toBe("fail");
});

test("a token without code fails, also under not", async () => {
  expect(await scene.bothWays(balance({ token: NOBODY, atLeast: 1 }))).toEqual(["fail", "fail"]);
});

test("reads another chain by its name, and an unknown name is an error", async () => {
  const other = await startChain();
  const tester = await createTester({ rpcUrl: scene.chain.url, settings: { otherChains: `side=${other.url}` } });
  try {
    await other.rpc("anvil_setBalance", NOBODY, toQuantity(10n ** 18n));
    await other.rpc("evm_mine");
    const on = async (chain) =>
      (await tester.judge({ config: balance({ atLeast: 1, chain }), claimer: NOBODY })).outcome;
    expect([await on("side"), await on(undefined), await on("moon")]).toEqual(["pass", "fail", "error"]);
  } finally {
    await tester.close();
    await other.stop();
  }
});

test.each([
  [{ standard: "erc1155" }, /needs an `id`/],
  [{ standard: "erc20", id: 1 }, /only for erc721 and erc1155/],
  [{ standard: "erc721", id: 1, atLeast: 2 }, /must be 1/],
  [{ standard: "erc721", atLeast: 0.5 }, /at most 0 decimal places/],
])("refuses %j when the config is read", (options, message) => {
  expect(() => scene.describe(balance({ token: NOBODY, atLeast: 1, ...options }))).toThrow(message);
});
