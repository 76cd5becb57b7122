import { readFileSync } from "node:fs";
import { id, Interface } from "ethers";
import { drawCalls } from "#src/sdk/evm/draw.js";
import { createTester } from "#src/sdk/testing.js";
import { startChain } from "../support/chain.js";
import { deployCode, RETURNS_42, word } from "./code.js";

const EXAMPLE = readFileSync("config/examples/execute.yaml", "utf8");
const FILE = "test/fixtures/Bytecode.sol";
const ANSWER = [{ data: "0x", returns: word(42) }];
/** Returns the top of the stack. */
const RETURN = "5f5260205ff3";
const call = (signature, returns) => ({ data: id(signature).slice(0, 10), returns: word(returns) });
let chain, tester;

beforeAll(async () => {
  chain = await startChain();
  tester = await createTester({ rpcUrl: chain.url });
});
afterAll(() => tester.close().then(chain.stop));

const judge = (options, more) => tester.judge({ config: { validator: "execute", options }, ...more });
const run = async (code, options, more) => judge({ address: await deployCode(chain, code), ...options }, more);

describe("the example", () => {
  async function enter(code) {
    const author = await chain.wallet();
    const input = { solution: await deployCode(chain, code, author) };
    return tester.judge({ config: EXAMPLE, claimer: author.address, input });
  }

  test("scores a right answer by its gas", async () => {
    expect(await enter(RETURNS_42)).toMatchObject({ outcome: "pass", score: { value: 180, ranking: "lowest" } });
    expect(tester.describe(EXAMPLE)).toBe(
      "Deploy a contract that answers 1 fixed call and 9 random calls correctly, within 10,000 gas and 500 bytes of code",
    );
  });

  test("fails code that knows only the fixed case", async () => {
    expect((await enter(`36 602a 01 ${RETURN}`)).reason).toMatch(/^the random call 0x.* returned the wrong answer$/);
  });

  test("fails code over the size, and code that another deployed", async () => {
    expect((await enter(RETURNS_42 + "00".repeat(491))).reason).toBe("the code is 501 bytes long, and may be 500");
    const input = { solution: await deployCode(chain, RETURNS_42) };
    expect((await tester.judge({ config: EXAMPLE, input })).outcome).toBe("fail");
  });
});

describe("gas", () => {
  test("is limited for all cases together, to the last unit", async () => {
    const options = { address: await deployCode(chain, RETURNS_42), cases: [...ANSWER, ...ANSWER] };
    expect(await judge({ ...options, maxGas: 36 })).toMatchObject({ outcome: "pass", evidence: { gas: 36 } });
    expect(await judge({ ...options, maxGas: 35 })).toMatchObject({
      outcome: "fail",
      reason: expect.stringContaining("case 2 ran out of gas"),
    });
  });

  test("is what a transaction uses beyond the 21,000 and its calldata", async () => {
    const stored = await chain.deploy(FILE, "Stored");
    const { target: address } = await chain.deploy(FILE, "StoredProxy", [stored.target]);
    const increment = call("increment()", 8);
    const { score } = await judge({ address, cases: [increment] });
    const { gasUsed } = await chain.mined(
      (await chain.wallet()).sendTransaction({ to: address, data: increment.data }),
    );
    expect(score.value).toBe(Number(gasUsed) - 21_000 - 4 * 16);
  });

  test("ends an endless loop with a fail", async () => {
    expect(await run("5b5f56", { cases: ANSWER, maxGas: 100_000 })).toMatchObject({ outcome: "fail" });
  });
});

test.each([
  ["reverts", "5f5ffd", "case 1 reverted"],
  ["hits an invalid opcode", "fe", "case 1 halted: invalid opcode"],
  ["jumps nowhere", "5f56", "case 1 halted: invalid JUMP"],
  ["returns nothing", "00", "case 1 returned the wrong answer"],
  ["returns too much", "620100005ff3", "case 1 halted: more than 32768 bytes returned"],
  ["asks for all memory", "5f5f1952", "case 1 ran out of gas: all calls together may use 5000000"],
])("fails code that %s", async (_name, code, reason) => {
  expect(await run(code, { cases: ANSWER })).toMatchObject({ outcome: "fail", reason });
});

test("fails an account without code, though a call to it returns what is wanted", async () => {
  const verdict = await judge({ address: `0x${"12".repeat(20)}`, cases: [{ returns: "0x" }] });
  expect(verdict).toMatchObject({ outcome: "fail", noData: true });
});

describe("what the code sees", () => {
  test("is its storage at the request's block, afresh for each case", async () => {
    const stored = await chain.deploy(FILE, "Stored");
    const block = await chain.provider.getBlockNumber();
    await chain.mined(stored.set(1));
    const cases = [call("increment()", 43), call("increment()", 43), call("value()", 42)];
    const { outcome, evidence } = await judge({ address: stored.target, cases }, { block });
    expect(outcome).toBe("pass");
    expect(evidence.gasByCase[1]).toBe(evidence.gasByCase[0]);
  });

  test("is no storage with `state: none`", async () => {
    const { target: address } = await chain.deploy(FILE, "Stored");
    expect((await judge({ address, state: "none", cases: [call("value()", 0)] })).outcome).toBe("pass");
  });

  test.each([
    ["CALLER", "33", "0x1111111111111111111111111111111111111111", "chain"],
    ["CHAINID", "46", 31337, "chain"],
    ["CHAINID", "46", 1, "none"],
    ["ADDRESS", "30", "0x2222222222222222222222222222222222222222", "none"],
    ["TIMESTAMP", "42", 1, "none"],
    ["BASEFEE, BLOBBASEFEE, PREVRANDAO and BLOCKHASH", "48 4a 17 44 17 6001 43 03 40 17", 0, "chain"],
    ["CLZ, which came with Osaka", "5f1e", 256, "none"],
  ])("is fixed for %s (%s gives %s with %s)", async (_name, code, value, state) => {
    expect((await run(code + RETURN, { state, cases: [{ returns: word(value) }] })).outcome).toBe("pass");
  });

  test.each([
    ["reads 1,100 slots", "5f 5b 80 54 50 6001 01 80 61044c 11 6001 57", "more than 1024 accounts and storage slots"],
    ["calls the KZG precompile", "5f5f5f5f 600a 5a fa", "KZG"],
  ])("is limited: code that %s ends in an error, not a fail", async (_name, code, reason) => {
    const verdict = await run(code, { cases: [{ returns: "0x" }] });
    expect(verdict).toMatchObject({ outcome: "error", retry: false, reason: expect.stringContaining(reason) });
  });
});

test("a run that takes too long is an error, and the next request is served", async () => {
  const hasty = await createTester({ rpcUrl: chain.url, settings: { evmTimeout: "200ms" } });
  const options = { address: await deployCode(chain, "5b5f56"), cases: ANSWER, maxGas: 100_000_000 };
  expect(await hasty.judge({ config: { validator: "execute", options } })).toMatchObject({ outcome: "error" });
  await hasty.close();
  expect((await run(RETURNS_42, { cases: ANSWER })).outcome).toBe("pass");
});

describe("random calls", () => {
  test("are the same on every node, and differ with the block and the request", async () => {
    const options = {
      address: await deployCode(chain, "00"),
      random: { reference: { code: RETURNS_42 }, maxLength: 4096 },
    };
    const block = await chain.provider.getBlockNumber();
    await chain.rpc("evm_mine");
    const drawn = async (claim) => (await judge(options, { block, requestId: word(1), ...claim })).evidence.data;
    const first = await drawn();
    expect(await drawn()).toBe(first);
    expect(await drawn({ block: block + 1 })).not.toBe(first);
    expect(await drawn({ requestId: word(2) })).not.toBe(first);
  });

  test("leave out what the reference reverts on, and blame no claimer for a broken reference", async () => {
    const { target } = await chain.deploy(FILE, "Halver");
    const address = await deployCode(chain, `600435 6001 1c ${RETURN}`);
    const judgeBy = (reference) => judge({ address, random: { reference, function: "half(uint256)", count: 64 } });
    const { outcome, evidence } = await judgeBy({ address: target });
    expect(outcome).toBe("pass");
    expect(evidence.gasByCase.length).toBeLessThan(64);
    for (const broken of [{ code: "0x5f5ffd" }, { code: "0xfe" }, { address: `0x${"12".repeat(20)}` }]) {
      expect(await judgeBy(broken)).toMatchObject({ outcome: "error", retry: false });
    }
  });

  test("hold valid arguments of every type, within their bounds, both small and large", () => {
    const signature = "f(int16 a, uint256[] b, (bool, bytes3, string)[2] c, bytes d, address e)";
    const calls = drawCalls({
      seed: word(1),
      function: signature,
      count: 200,
      maxLength: 3,
      min: -5,
      max: `${2n ** 200n}`,
    });
    const decoded = calls.map((data) => new Interface([`function ${signature}`]).decodeFunctionData("f", data));
    const [signed, unsigned] = [decoded.map(({ a }) => Number(a)), decoded.flatMap(({ b }) => [...b])];
    expect(Math.min(...signed)).toBe(-5);
    expect(Math.max(...signed)).toBeGreaterThan(30_000);
    expect(new Set(decoded.map(({ b }) => b.length))).toEqual(new Set([0, 1, 2, 3]));
    expect(unsigned.every((value) => value <= 2n ** 200n)).toBe(true);
    expect([unsigned.some((value) => value < 256n), unsigned.some((value) => value > 2n ** 199n)]).toEqual([
      true,
      true,
    ]);
  });

  test("stay the same from one release to the next, or nodes would disagree", () => {
    const calls = drawCalls({ seed: word(1), function: "f(int64, string, uint8[])", count: 8, maxLength: 4 });
    expect(id(calls.join())).toBe("0x1c48cbc267bf1f32961e07de5b4d127a301ec7d8897b9157b87bb4212b28a22a");
  });
});

test.each([
  [{}, "needs `cases`, `random` or both"],
  [{ function: "sqrt(" }, "is not a function"],
  [{ function: "f(uint8[][][])" }, "more than 1024 values"],
  [{ function: "f(uint8)", min: 256 }, "none lies between min and max"],
  [{ function: "f(uint256)", max: 1e30 }, "Put its digits in quotes"],
])("refuses a config with the random calls %j", (given, message) => {
  const random = given.function && { reference: { code: RETURNS_42 }, ...given };
  expect(() => tester.describe({ validator: "execute", options: { address: "{{claimer}}", random } })).toThrow(message);
});
