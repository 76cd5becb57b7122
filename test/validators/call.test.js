import { MaxUint256, toBeHex } from "ethers";
import { createTester } from "#src/sdk/testing.js";
import { startProvider } from "../support/provider.js";
import { example, NOBODY, not, rule, useChain } from "../support/rules.js";

const scene = useChain();
let answers;
const call = (options) => rule("call", { address: answers.target, ...options });
const is = (equals, path = "result") => [{ path, equals }];
const raw = (reply, returns, expect) => call({ function: `raw(bytes) returns (${returns})`, args: [reply], expect });

beforeAll(async () => {
  answers = await scene.chain.deploy("test/fixtures/Answers.sol", "Answers");
});

test("compares a number of 256 bits exactly, at the request's block", async () => {
  const { blockNumber } = await scene.chain.mined(answers.store(MaxUint256));
  await scene.chain.mined(answers.store(1));
  const stored = (expect) => call({ function: "stored() returns (uint256)", expect });
  expect(await scene.outcome(stored(is(MaxUint256)), { block: blockNumber })).toBe("pass");
  expect(await scene.bothWays(stored(is(MaxUint256 - 1n)), { block: blockNumber })).toEqual(["fail", "pass"]);
  expect(await scene.outcome(stored(is(1)))).toBe("pass");
});

test("takes a declaration as it is pasted from Solidity, and calls as `from`", async () => {
  const options = { function: "function caller() external view returns (address who);", expect: is("{{claimer}}") };
  expect(await scene.outcome(call({ ...options, from: "{{claimer}}" }))).toBe("pass");
  expect(await scene.outcome(call(options))).toBe("fail");
});

test("takes a signature as Foundry writes it", async () => {
  expect(await scene.outcome(call({ function: "caller()(address)", from: NOBODY, expect: is(NOBODY) }))).toBe("pass");
});

test("reaches the members of tuples by name and by position, whether or not all are named", async () => {
  const args = [[[5, "park"], { km: 1e21, route: "river" }], -3];
  const echo = (returns, expect) =>
    call({ function: `echo((uint256 km, string route)[], int256) returns (${returns})`, args, expect });
  const paths = [...is("river", "result[0][1][1]"), ...is(10n ** 21n, "result.runs[*].km"), ...is(-3, "$.result[1]")];
  expect(await scene.outcome(echo("(uint256 km, string route)[] runs, int256 delta", paths))).toBe("pass");
  expect(await scene.outcome(echo("(uint256 km, string)[] runs, int256", paths))).toBe("pass");
  expect(await scene.outcome(echo("(uint256, string)[], int256", is("park", "result[0][1][1]")))).toBe("fail");
});

test("passes a list from the input whole, and never fills what it holds", async () => {
  const config = {
    input: [{ name: "runs", type: "(uint256,string)[]" }],
    ...call({
      function: "echo((uint256,string)[], int256) returns ((uint256,string)[], int256)",
      args: ["{{input.runs}}", 0],
    }),
  };
  const { evidence } = await scene.judge(config, { input: { runs: [[1, "{{claimer}}"]] } });
  expect(evidence.result).toEqual([[["1", "{{claimer}}"]], "0"]);
});

test("an input that does not fit its parameter fails, also under not", async () => {
  const config = {
    input: [{ name: "how", type: "int256" }],
    ...call({ function: "refuse(uint256)", args: ["{{input.how}}"] }),
  };
  expect(await scene.bothWays(config, { input: { how: -1 } })).toEqual(["fail", "fail"]);
  expect(await scene.bothWays(config, { input: { how: 0 } })).toEqual(["pass", "fail"]);
});

test.each([
  ["nothing", "0x", "uint256"],
  ["a short word", `0x${"00".repeat(31)}`, "uint256"],
  ["256 as a uint8", toBeHex(256, 32), "uint8"],
  ["2 as a bool", toBeHex(2, 32), "bool"],
  ["a string that is not there", toBeHex(MaxUint256, 32), "string"],
])("a reply of %s is no result, also under not", async (_name, reply, returns) => {
  expect(await scene.bothWays(raw(reply, returns, [{ path: "result", exists: true }]))).toEqual(["fail", "fail"]);
});

test.each([
  [{ function: "ping()" }],
  [{ function: "ping()", reverts: true }],
  [{ function: "stored() returns (uint256)", expect: [{ path: "result", exists: false }] }],
])("an address without code fails %j, also under not", async (options) => {
  const config = call({ ...options, address: NOBODY });
  expect((await scene.judge(config)).reason).toBe(`there is no contract at ${NOBODY}`);
  expect(await scene.outcome(not(config))).toBe("fail");
});

test.each([1, 2, 3])("revert %d fails, also under not", async (how) => {
  expect(await scene.bothWays(call({ function: "refuse(uint256)", args: [how] }))).toEqual(["fail", "fail"]);
});

test.each([
  [1, true, undefined, "pass"],
  [0, true, undefined, "fail"],
  [1, { message: "not yet" }, undefined, "pass"],
  [1, { message: "not" }, undefined, "fail"],
  [2, { message: "not yet" }, undefined, "fail"],
  [2, { error: "TooLow(uint256 needed)" }, is(7), "pass"],
  [2, { error: "TooLow(uint256 needed)" }, is(8), "fail"],
  [3, { error: "TooLow(uint256)" }, undefined, "fail"],
])("refuse(%d) with reverts %j and %j is a %s", async (how, reverts, tests, outcome) => {
  expect(await scene.outcome(call({ function: "refuse(uint256)", args: [how], reverts, expect: tests }))).toBe(outcome);
});

test.each([
  ["a rate limit", { error: { code: -32005, message: "rate limit exceeded" } }],
  ["a gateway's page", { http: { status: 502, body: "Bad Gateway" } }],
])("%s is an error and no revert", async (_name, reply) => {
  const provider = await startProvider(scene.chain.url, ({ method }) => (method === "eth_call" ? reply : undefined));
  const tester = await createTester({ rpcUrl: provider.url });
  try {
    const config = call({ function: "refuse(uint256)", args: [1], reverts: true });
    expect(await tester.judge({ config })).toMatchObject({ outcome: "error", retry: true });
  } finally {
    await tester.close();
    await provider.stop();
  }
});

test("the ERC-165 example tells a collection from a coin", async () => {
  const outcomeFor = async (name) => {
    const { target } = await scene.chain.deploy("test/fixtures/Facts.sol", name);
    return scene.outcome(example("supports-interface"), { input: { contract: target } });
  };
  expect([await outcomeFor("Collection"), await outcomeFor("Coin")]).toEqual(["pass", "fail"]);
});

test.each([
  [{ function: "balanceOf(adress)" }, /options\.function: .* is not a signature/],
  [{ function: "balanceOf" }, /is not a signature/],
  [{ function: "f(address)" }, /one value for each of \(address\), but has 0/],
  [{ function: "f(uint8[])", args: [[1, 256]] }, /args\[0\]\[1\]: must be a whole number that fits uint8/],
  [{ function: "f(address)", args: ["0x70997970"] }, /40 hex digits/],
  [{ function: "f(string)", args: ["{{secrets.KEY}}"] }, /cannot hold a secret/],
  [{ function: "f()", expect: is(1) }, /returns/],
  [{ function: "f()", reverts: { error: "Too Low" } }, /is not a signature/],
])("refuses %j when the config is read", (options, message) => {
  expect(() => scene.describe(call(options))).toThrow(message);
});
