import { Common, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM } from "@ethereumjs/evm";
import { createZeroAddress } from "@ethereumjs/util";
import fc from "fast-check";
import { disassemble } from "#src/sdk/bytecode/opcodes.js";
import { analysePurity, isOptimizorPure } from "#src/sdk/bytecode/purity.js";
import { applyToStack } from "#src/sdk/bytecode/stack-effect.js";
import { compileSolidity } from "../../scripts/solidity.js";
import { bytes, RETURNS_42, trailer, word } from "./code.js";

const FORBIDDEN = [0x55, 0x5d, 0xa0, 0xa1, 0xa2, 0xa3, 0xa4, 0xf0, 0xf1, 0xf2, 0xf4, 0xf5, 0xfa, 0xff];
const STORES = "5b6001600055";
const hex = (number, digits = 2) => number.toString(16).padStart(digits, "0");

test.each(FORBIDDEN.map((byte) => hex(byte)))("names the offset of the opcode 0x%s", (byte) => {
  expect(analysePurity(bytes("5f".repeat(7) + byte))).toMatchObject({ pure: false, impurity: { offset: 7 } });
});

test.each([
  ["forbidden bytes in PUSH data", "6155ff 00"],
  ["a forbidden byte after the end", `${RETURNS_42} 55`],
  ["a trailer that holds code which nothing jumps to", `6003 56 5b 00 ${trailer(STORES)}`],
  ["a jump whose target is worked out", `6002 6004 01 56 5b 00 ${STORES}`],
  ["a condition that is always false", `5f 6005 56 00 5b 600a 57 00 ${STORES}`],
  ["a jump into PUSH data", `6004 56 65${STORES}`],
  ["a stack that underflows first", "50 5f 5f 55"],
  ["an endless loop that counts", `5f 5b 6001 01 6001 56 ${STORES}`],
  ["an endless loop that fills the stack", `5b 5f 5f 56 ${STORES}`],
  ["an unknown jump with nothing forbidden to reach", "5f 35 56 5b 00 55"],
])("calls code with %s pure", (_name, code) => {
  expect(analysePurity(bytes(code))).toMatchObject({ pure: true, impurity: null });
});

test.each([
  ["jumps into its trailer", `600e 56 fe ${trailer(STORES)}`, "the SSTORE at offset 19 is reachable"],
  ["falls into its trailer", `5f5f5f5f ${trailer()}`, "the LOG2 at offset 4 is reachable"],
  ["jumps where calldata says", `5f 35 56 fe ${trailer(STORES)}`, "after the JUMP at offset 2 cannot be told"],
  ["jumps by a counter", `5f 5b 6001 01 80 6011 10 81 57 6001 56 ${STORES}`, "cannot be told"],
  ["counts leading zeros first", "5f 1e 5f 55", "the SSTORE at offset 3 is reachable"],
  ["has an operand that reads as STOP", "e6 00 55", "the SSTORE at offset 2 may be reachable"],
  ["is an EIP-7702 delegation", `ef0100${"00".repeat(20)}`, "EIP-7702"],
])("calls code that %s impure", (_name, code, reason) => {
  const { pure, impurity } = analysePurity(bytes(code));
  expect(pure).toBe(false);
  expect(impurity.reason).toContain(reason);
});

test.each([
  ["that stores", 6, false],
  ["that stops", 4, true],
])("follows a target %s from under a deep stack", (_name, target, pure) => {
  const code = `600c 56 00 5b 00 ${STORES}`;
  const dig = `5b 60${hex(target)} ${"36".repeat(100)} 5b ${"50".repeat(100)} 56`;
  expect(analysePurity(bytes(code + dig)).pure).toBe(pure);
});

test("returns to each caller of a function, also when their stacks differ only deep down", () => {
  const callWith = (back) => `60${hex(back)} ${"36".repeat(12)} 6028 56`;
  const code = `${callWith(17)} 5b ${callWith(35)} 5b 5f5f55 00 5b ${"50".repeat(12)} 56`;
  expect(analysePurity(bytes(code)).impurity.reason).toBe("the SSTORE at offset 38 is reachable");
});

test("calls recursive Solidity pure, whatever its trailer holds", () => {
  const { deployedBytecode } = compileSolidity("test/fixtures/Bytecode.sol").Recursive;
  const { pure, opcodes } = analysePurity(bytes(deployedBytecode.slice(0, -106) + trailer(STORES)));
  expect(pure).toBe(true);
  expect(opcodes).toEqual(expect.arrayContaining(["JUMP", "RETURN"]));
  expect(opcodes).not.toContain("LOG2");
});

test("gives up on code with too many paths, and does not call it pure", () => {
  // A loop that leaves any of 100 jump targets on the stack each time round.
  const choice = (index) => `61${hex(701 + index, 4)} 36 5f 57 50`;
  const code = `5b ${Array.from({ length: 100 }, (_, index) => choice(index)).join("")} ${"5b".repeat(100)}`;
  expect(analysePurity(bytes(`${code} 00 ${STORES}`)).impurity.reason).toContain("too many paths");
});

test.each([
  [RETURNS_42, true],
  ["5f", false],
  [`${RETURNS_42} ${trailer()}`, false],
  ["6155ff", true],
  ["6155", false],
])("gives Optimizor's verdict on %s", (code, verdict) => {
  expect(isOptimizorPure(bytes(code))).toBe(verdict);
});

describe("on a real EVM", () => {
  const numbers = { number: 1n, timestamp: 1n, gasLimit: 1n, baseFeePerGas: 0n, getBlobGasPrice: () => 0n };
  const header = { ...numbers, coinbase: createZeroAddress(), prevRandao: new Uint8Array(32) };
  const simple = [0x01, 0x02, 0x03, 0x04, 0x06, 0x10, 0x11, 0x14, 0x15, 0x16, 0x17, 0x18, 0x19, 0x1b, 0x1c, 0x36, 0x58];
  const plain = (arbitrary) => arbitrary.map((code) => () => code);
  const block = fc.nat(7);
  /** A piece is given where each block starts. Pieces keep their length, whatever they are given. */
  const piece = fc.oneof(
    { weight: 4, arbitrary: block.map((to) => (at) => `61${hex(at(to), 4)}`) },
    { weight: 2, arbitrary: block.map((to) => (at) => `61${hex(at(to), 4)} 56`) },
    { weight: 3, arbitrary: block.map((to) => (at) => `61${hex(at(to), 4)} 57`) },
    { weight: 3, arbitrary: plain(fc.constantFrom("56", "57", "50", "5f35", "602035", "5f", "6001", "00")) },
    { weight: 3, arbitrary: plain(fc.constantFrom(...simple).map((byte) => hex(byte))) },
    { weight: 3, arbitrary: plain(fc.constantFrom("80", "81", "82", "8f", "90", "91", "92", "9f")) },
    { weight: 1, arbitrary: plain(fc.constantFrom("36".repeat(35), "50".repeat(35), "50".repeat(17))) },
    { weight: 1, arbitrary: plain(fc.nat(255).map((byte) => hex(byte))) },
  );
  const forbidding = fc.constantFrom(...FORBIDDEN).map((byte) => [() => "5f".repeat(7) + hex(byte)]);
  const ordinary = fc.array(piece, { minLength: 1, maxLength: 7 });
  const programs = fc
    .tuple(fc.array(ordinary, { minLength: 6, maxLength: 6 }), forbidding, ordinary, fc.nat(40))
    .map(([first, bad, last, depth]) => {
      const blocks = [[() => "36".repeat(depth), ...first[0]], ...first.slice(1), [() => "00"], bad, last];
      const render = (at) => blocks.map((pieces) => bytes(`5b ${pieces.map((make) => make(at)).join("")}`));
      const sizes = render(() => 0).map(({ length }) => length);
      const starts = sizes.map((_, index) => sizes.slice(0, index).reduce((sum, size) => sum + size, 0));
      return { code: Buffer.concat(render((index) => starts[index + 1])), starts };
    });

  test("a random program runs only opcodes that were listed, and none that is forbidden if it was called pure", async () => {
    const evm = await createEVM({ common: new Common({ chain: Mainnet, hardfork: Hardfork.Osaka }) });
    let ran = [];
    evm.events.on("step", ({ opcode, stack }) => ran.push({ ...opcode, depth: stack.length }));
    const counts = { pure: 0, caught: 0 };

    for (const { code, starts } of fc.sample(programs, { seed: 20_240_601, numRuns: 1200 })) {
      const { pure, opcodes } = analysePurity(code);
      counts.pure += pure;
      for (const data of ["0x", word(starts[7]) + word(1).slice(2), word(0) + word(starts[7]).slice(2)]) {
        ran = [];
        const { exceptionError } = await evm.runCode({ code, data: bytes(data), gasLimit: 600n, block: { header } });
        // The EVM announces an instruction before it finds that the stack is too short for it.
        if (exceptionError && ran.at(-1).depth < disassemble(Uint8Array.of(ran.at(-1).code))[0].takes) ran.pop();
        if (exceptionError?.error === "invalid opcode") ran.pop();
        const ranForbidden = ran.some((opcode) => FORBIDDEN.includes(opcode.code));
        counts.caught += ranForbidden;
        const unlisted = ran.map(({ name }) => name).filter((name) => !opcodes.includes(name));
        const wrong = { code: code.toString("hex"), data, wronglyPure: pure && ranForbidden, unlisted };
        expect(wrong).toEqual({ ...wrong, wronglyPure: false, unlisted: [] });
      }
    }
    // Both kinds of program must be common, or the test shows nothing.
    expect(counts.pure).toBeGreaterThan(300);
    expect(counts.caught).toBeGreaterThan(100);
  });

  test("every constant that the analysis works out is the EVM's", async () => {
    const evm = await createEVM({ common: new Common({ chain: Mainnet, hardfork: Hardfork.Osaka }) });
    const values = [0n, 1n, 7n, 255n, 256n, 2n ** 255n, 2n ** 256n - 1n].map((value) => `7f${word(value).slice(2)}`);
    for (const byte of simple.filter((opcode) => opcode !== 0x36)) {
      for (const pushes of values.flatMap((first) => values.map((second) => first + second))) {
        const code = bytes(pushes + hex(byte));
        const stack = [];
        for (const instruction of disassemble(code)) applyToStack(stack, instruction);
        const { runState } = await evm.runCode({ code });
        expect([byte, ...stack]).toEqual([byte, ...runState.stack.getStack()]);
      }
    }
  });

  test("every opcode leaves the stack as the analysis believes", async () => {
    const evm = await createEVM({ common: new Common({ chain: Mainnet, hardfork: Hardfork.Osaka }) });
    for (let byte = 0; byte < 256; byte++) {
      const [{ name, takes, gives, halts }] = disassemble(Uint8Array.of(byte));
      if (/^(JUMP|SLOTNUM|DUPN|SWAPN|EXCHANGE)$/.test(name)) continue;
      const code = bytes(`${"5f".repeat(takes)} ${hex(byte)} ${"5b".repeat(33)}`);
      const { execResult } = await evm.runCall({ to: createZeroAddress(), code, block: { header } });
      const { programCounter, stack } = execResult.runState;
      expect({ name, halts: programCounter < code.length }).toEqual({ name, halts });
      if (!halts) expect({ name, gives: stack.length }).toEqual({ name, gives });
      if (takes === 0) continue;
      const short = await evm.runCall({ to: createZeroAddress(), code: code.subarray(1), block: { header } });
      expect({ name, error: short.execResult.exceptionError?.error }).toEqual({ name, error: "stack underflow" });
    }
  });
});
