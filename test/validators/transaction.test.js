import { ContractFactory, parseEther, ZeroHash } from "ethers";
import { example, NOBODY, rule, useChain } from "../support/rules.js";
import { build } from "../support/solc.js";
import { until } from "../support/until.js";

const scene = useChain();
const transaction = ({ hash }, options) => rule("transaction", { hash, ...options });
let answers, stored;

beforeAll(async () => {
  answers = await scene.chain.deploy("test/fixtures/Answers.sol", "Answers", [], scene.claimer);
  stored = await scene.chain.mined(answers.store(6, { value: 5, gasPrice: 3_000_000_000 }));
});

test("the example needs the claimer's own donation, mined before the request", async () => {
  const donate = (amount) =>
    scene.chain.mined(scene.claimer.sendTransaction({ to: NOBODY, value: parseEther(amount) }));
  const outcome = ({ hash }, claim) =>
    scene.outcome(example("donation", NOBODY), { input: { transaction: hash }, ...claim });
  const enough = await donate("0.5");
  expect(await outcome(enough)).toBe("pass");
  expect(await outcome(await donate("0.499999999999999999"))).toBe("fail");
  expect(await outcome(enough, { claimer: NOBODY })).toBe("fail");
  expect(await outcome(enough, { block: enough.blockNumber - 1 })).toBe("fail");
});

test("reads the target, the arguments, the value and the price of gas", async () => {
  const facts = {
    "args.amount": 6,
    "args[0]": 6,
    value: 5,
    gasPrice: 3e9,
    gasUsed: stored.gasUsed,
    status: "succeeded",
  };
  const tests = Object.entries(facts).map(([path, equals]) => ({ path, equals }));
  const options = { to: answers.target, function: "store(uint256 amount)", fromBlock: stored.blockNumber };
  expect(await scene.outcome(transaction(stored, { ...options, expect: tests }))).toBe("pass");
});

test.each([
  [{ to: NOBODY }, /not sent to/],
  [{ function: "whisper(uint256)" }, /does not call whisper/],
  [{ fromBlock: 1_000_000 }, /older than block/],
  [{ status: "reverted" }, /succeeded/],
])("fails a transaction that does not fit %j", async (options, reason) => {
  expect(await scene.judge(transaction(stored, options))).toMatchObject({
    outcome: "fail",
    reason: expect.stringMatching(reason),
  });
});

test("a reverted transaction counts only where the config says so", async () => {
  const sent = await answers.refuse.send(1, { gasLimit: 100_000 });
  await until("it is mined", () => scene.chain.provider.getTransactionReceipt(sent.hash));
  const outcomes = [undefined, "reverted", "any"].map((status) => scene.outcome(transaction(sent, { status })));
  expect(await Promise.all(outcomes)).toEqual(["fail", "pass", "pass"]);
});

test("an unknown transaction or another's fails, also under not", async () => {
  expect(await scene.bothWays(transaction({ hash: ZeroHash }))).toEqual(["fail", "fail"]);
  expect(await scene.bothWays(transaction(stored), { claimer: NOBODY })).toEqual(["fail", "fail"]);
});

test("puts the call's notice in the evidence, but only from the target's own metadata", async () => {
  const source = "contract Seven {\n/// @notice Will multiply `a` by 7\nfunction multiply(uint256 a) external {} }";
  const { abi, creation, metadata } = build({ "Seven.sol": source }).Seven;
  const seven = await new ContractFactory(abi, creation, scene.claimer).deploy();
  await scene.chain.mined(seven.deploymentTransaction());
  const sent = await scene.chain.mined(seven.multiply(6));
  for (const given of [metadata, JSON.parse(metadata)]) {
    expect((await scene.judge(transaction(sent, { metadata: given }))).evidence.notice).toBe("Will multiply 6 by 7");
  }
  const { outcome, evidence } = await scene.judge(transaction(stored, { metadata }));
  expect([outcome, evidence.notice]).toEqual(["pass", undefined]);
  expect(evidence.noticeProblem).toMatch(/not this code's/);
});

test.each([
  [{ function: "store(" }, /is not a signature/],
  [{ metadata: "{}" }, /options\.metadata: The metadata lacks/],
  [{ expect: [{ path: "args[0]", equals: 1 }] }, /only `function` can decode/],
])("refuses %j when the config is read", (options, message) => {
  expect(() => scene.describe(transaction(stored, options))).toThrow(message);
});
