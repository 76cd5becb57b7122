import { AbiCoder, concat, hexlify, ParamType, toBeHex } from "ethers";
import fc from "fast-check";
import { decodeValues } from "#src/sdk/abi/decode.js";

const word = (value) => toBeHex(value, 32);
const decode = (type, ...words) => decodeValues([ParamType.from(type)], concat(words.map(word)));
const bytes = (size) => fc.uint8Array(size).map(hexlify);

const SCALARS = {
  uint8: fc.bigInt(0n, 255n),
  int24: fc.bigInt(-(2n ** 23n), 2n ** 23n - 1n),
  uint256: fc.bigInt(0n, 2n ** 256n - 1n),
  bool: fc.boolean(),
  address: bytes({ minLength: 20, maxLength: 20 }),
  bytes3: bytes({ minLength: 3, maxLength: 3 }),
  bytes: bytes({ maxLength: 70 }),
  string: fc.string({ unit: "grapheme" }),
};

function valueOf(type) {
  if (type.isTuple()) return fc.tuple(...type.components.map(valueOf));
  if (!type.isArray()) return SCALARS[type.type];
  const [minLength, maxLength] = type.arrayLength < 0 ? [0, 3] : [type.arrayLength, type.arrayLength];
  return fc.array(valueOf(type.arrayChildren), { minLength, maxLength });
}

test("reads back whatever ethers encodes", () => {
  const { type } = fc.letrec((tie) => ({
    type: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...Object.keys(SCALARS)),
      fc.tuple(tie("type"), fc.constantFrom("[]", "[2]")).map((parts) => parts.join("")),
      fc.array(tie("type"), { minLength: 1, maxLength: 3 }).map((parts) => `(${parts})`),
    ),
  }));
  const typed = fc
    .array(
      type.map((text) => ParamType.from(text)),
      { maxLength: 3 },
    )
    .chain((types) => fc.tuple(fc.constant(types), fc.tuple(...types.map(valueOf))));
  const holds = ([types, values]) => {
    expect(decodeValues(types, AbiCoder.defaultAbiCoder().encode(types, values))).toEqual(values);
  };
  fc.assert(fc.property(typed, holds), { seed: 4, numRuns: 300 });
});

test.each([
  ["uint8", 256n],
  ["int8", 128n],
  ["bool", 2n],
  ["address", 2n ** 160n],
  ["bytes31", 1n],
])("refuses a %s with bits that do not belong to it", (type, value) => {
  expect(decode(type, value)).toBeUndefined();
});

test("ignores what follows the values, as Solidity does", () => {
  expect(decode("uint8", 1, 2)).toEqual([1n]);
});

test("refuses a length that the data cannot hold, and offsets that unfold one list many times", () => {
  expect(decode("uint8[]", 32, 2n ** 200n)).toBeUndefined();
  const many = (value) => Array(100).fill(value);
  expect(decode("uint8[][]", 32, 100, ...many(3200), 100, ...many(1))).toBeUndefined();
});
