import { AbiCoder, concat, toBeHex } from "ethers";
import fc from "fast-check";
import { decodeInput, encodeInput } from "#src/configs/input.js";

const abi = AbiCoder.defaultAbiCoder();
const one = (type) => [{ name: "x", type }];
const words = (...values) => concat(values.map((value) => toBeHex(value, 32)));

test.each([
  ["string", "\uFEFF é\0 ", "\uFEFF é\0 "],
  ["bool", "TRUE", true],
  ["uint", "0xff", 255n],
  ["int8", " -128 ", -128n],
  ["address", `0x${"Ab".repeat(20)}`, `0x${"ab".repeat(20)}`],
  ["bytes2", "0xABcd", "0xabcd"],
  ["uint256[]", '[9007199254740993, "2"]', [9007199254740993n, 2n]],
  ["string[][2]", '[["a"], []]', [["a"], []]],
  ["(uint8 n,bytes b)[]", '[{"n":1,"b":"0x01"}]', [[1n, "0x01"]]],
])("a %s written as %j comes back as it was meant", (type, text, value) => {
  expect(decodeInput(one(type), encodeInput(one(type), { x: text }))).toEqual({ x: value });
});

test.each([
  ["uint8", "256", "from 0 to 2^8 - 1"],
  ["uint256", "", "a whole number"],
  ["uint256", 2 ** 60, "a whole number"],
  ["bool", "no", "true or false"],
  ["address", "alice.eth", "40 hex digits"],
  ["bytes32", "0x01", "64 hex digits"],
  ["uint8[2]", "[1]", "a list of 2"],
  ["uint8[]", "1,2", "a list in JSON"],
  ["uint8[]", "[1,-2]", '"x[1]"'],
  ["string", undefined, "is missing"],
])("a %s cannot be %j", (type, x, message) => {
  expect(() => encodeInput(one(type), { x })).toThrow(message);
});

test("an input that is not declared is named", () => {
  expect(() => encodeInput(one("bool"), { y: "1" })).toThrow('no input named "y". It declares x.');
});

test.each([
  ["nothing", "uint256", "0x"],
  ["bytes left over", "uint256", words(1, 2)],
  ["dirty high bits", "uint8", words(256)],
  ["a boolean of 2", "bool", words(2)],
  ["text that is not UTF-8", "string", abi.encode(["bytes"], ["0xff"])],
  ["a length beyond the data", "uint256[]", words(32, 2n ** 200n)],
  ["lists that share their items", "uint256[][]", words(32, 2, 64, 64, 1, 7)],
])("refuses to decode %s", (_name, type, hex) => {
  expect(() => decodeInput(one(type), hex)).toThrow(`the input is not the ABI encoding of (${type} x)`);
});

test("whatever decodes is the one encoding of its values", () => {
  const declarations = one("(int16,string[],bytes3,bool)[]");
  const valid = encodeInput(declarations, { x: [[-2, ["ab", ""], "0x010203", true]] });
  let decoded = 0;
  const property = fc.property(fc.nat(valid.length - 3), fc.constantFrom(..."012f"), (at, digit) => {
    const changed = valid.slice(0, at + 2) + digit + valid.slice(at + 3);
    let values;
    try {
      values = decodeInput(declarations, changed);
    } catch {
      return;
    }
    decoded++;
    expect(abi.encode([declarations[0].type], [values.x])).toBe(changed);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(decoded).toBeGreaterThan(50);
});

test("a config that declares no input ignores what is sent", () => {
  expect(decodeInput([], "0x1234")).toEqual({});
});
