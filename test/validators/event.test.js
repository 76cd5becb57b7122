import { id } from "ethers";
import { example, NOBODY, rule, useChain } from "../support/rules.js";

const scene = useChain();
const ERC20 = "Transfer(address indexed from, address indexed to, uint256 value)";
const ERC721 = "Transfer(address indexed from, address indexed to, uint256 indexed id)";
const RUN = "(uint256 km, string route)";
const NOTED = `event Noted(string indexed topic, uint16[] indexed list, ${RUN} indexed run, ${RUN} plain, int8 delta);`;
const event = ({ target }, signature, options) => rule("event", { address: target, event: signature, ...options });
const countOf = async (config, claim) => (await scene.judge(config, claim)).evidence.count;
let coin, collection, answers, first, second;

beforeAll(async () => {
  const { chain, claimer } = scene;
  coin = await chain.deploy("test/fixtures/Facts.sol", "Coin", [], claimer);
  collection = await chain.deploy("test/fixtures/Facts.sol", "Collection");
  answers = await chain.deploy("test/fixtures/Answers.sol", "Answers", [], claimer);
  await chain.mined(coin.mint(claimer, 10n ** 30n));
  await chain.mined(collection.mint(claimer, 5));
  first = await chain.mined(coin.transfer(NOBODY, 10n ** 19n - 1n));
  second = await chain.mined(coin.transfer(NOBODY, 10n ** 19n));
  await chain.mined(answers.note("größe", [1, 2], [5, "park"], -1));
  await chain.mined(answers.note("other", [1], [6, "x".repeat(32)], 0));
  await chain.mined(answers.whisper(9));
});

test("the example needs one large transfer by the claimer, up to the request's block", async () => {
  const config = example("sent-tokens", coin.target);
  expect(await scene.outcome(config)).toBe("pass");
  expect(await scene.outcome(config, { block: first.blockNumber })).toBe("fail");
  expect(await scene.outcome(config, { claimer: NOBODY })).toBe("fail");
});

test("without tests one event is enough, and having none is a fact that not can use", async () => {
  const config = event(coin, ERC20, { where: { from: "{{claimer}}" } });
  expect(await scene.bothWays(config)).toEqual(["pass", "fail"]);
  expect(await scene.bothWays(config, { claimer: NOBODY })).toEqual(["fail", "pass"]);
});

test("searches from fromBlock to toBlock, both included", async () => {
  const within = (fromBlock, toBlock) => countOf(event(coin, ERC20, { fromBlock, toBlock }));
  expect(await within(first.blockNumber, second.blockNumber)).toBe(2);
  expect(await within(second.blockNumber, 10n ** 30n)).toBe(1);
  expect(await within(10n ** 30n)).toBe(0);
});

test("gives each event's arguments and its place", async () => {
  const { evidence } = await scene.judge(event(coin, ERC20, { where: { value: 1e19 } }));
  const log = { blockNumber: second.blockNumber, transactionHash: second.hash, logIndex: 0 };
  const from = scene.claimer.address.toLowerCase();
  expect(evidence.events).toEqual([{ log, from, to: NOBODY, value: "10000000000000000000" }]);
});

test("does not take an ERC-721 transfer for an ERC-20 one, nor the reverse", async () => {
  const where = { to: "{{claimer}}" };
  expect(await countOf(event(collection, ERC721, { where }))).toBe(1);
  expect(await countOf(event(coin, ERC721, { where }))).toBe(0);
  await scene.chain.mined(answers.forgeTransfer());
  expect(await countOf(event(answers, ERC20, { where }))).toBe(0);
  expect(await scene.judge(event(collection, ERC20, { where }))).toMatchObject({
    outcome: "fail",
    reason: expect.stringContaining("differ in what is indexed"),
  });
});

test("a signature that forgets `indexed` fails, also under not", async () => {
  const config = event(coin, "Transfer(address from, address to, uint256)", { where: { from: "{{claimer}}" } });
  expect(await scene.bothWays(config)).toEqual(["fail", "fail"]);
});

test.each([
  [{ topic: "größe" }, 1],
  [{ topic: "Größe" }, 0],
  [{ list: [1, 2] }, 1],
  [{ run: [5, "park"] }, 1],
  [{ run: { km: 6, route: "x".repeat(32) } }, 1],
  [{ plain: [5, "park"], delta: -1 }, 1],
  [{ plain: [5, "park"], delta: 0 }, 0],
  [{ delta: 0 }, 1],
])("finds where %j in %d events", async (where, count) => {
  expect(await countOf(event(answers, NOTED, { where }))).toBe(count);
});

test("shows an indexed text as its hash, and a struct by its names", async () => {
  const tests = [
    { path: "events[0].topic", equals: id("größe") },
    { path: "events[?@.delta < 0].plain.route", equals: "park" },
  ];
  expect(await scene.outcome(event(answers, NOTED, { expect: tests }))).toBe("pass");
});

test("finds an anonymous event", async () => {
  const config = event(answers, "Quiet(address indexed who, uint256) anonymous", {
    where: { who: "{{claimer}}" },
    expect: [{ path: "events[0].arg1", equals: 9 }],
  });
  expect(await scene.outcome(config)).toBe("pass");
});

test("an address without code fails, also under not", async () => {
  expect(await scene.bothWays(event({ target: NOBODY }, ERC20))).toEqual(["fail", "fail"]);
});

test.each([
  ["Sent(address indexd from)", {}, /is not a signature/],
  ["E(uint indexed a, uint indexed b, uint indexed c, uint indexed d)", {}, /at most 3 indexed/],
  [ERC20, { where: { sender: NOBODY } }, /where\.sender: is not a parameter.*from, to, value/],
  [ERC20, { where: { from: "me" } }, /where\.from: must be an address/],
  [ERC20, { fromBlock: 10, toBlock: 9 }, /is before fromBlock/],
])("refuses %s with %j when the config is read", (signature, options, message) => {
  expect(() => scene.describe(event(coin, signature, options))).toThrow(message);
});
