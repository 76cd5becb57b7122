import fc from "fast-check";
import { readTrailer, withoutTrailer } from "#src/sdk/bytecode/trailer.js";
import { compileSolidity } from "../../scripts/solidity.js";
import { bytes, trailer } from "./code.js";

const BODY = "6000fe";
const HASH = "ab".repeat(32);
const solc = (version, hashKind, hash) => ({ compiler: "solc", version, hashKind, hash });
const vyper = (version) => ({ compiler: "vyper", version, hashKind: null, hash: null });
const text = (value) => Buffer.from(value).toString("hex");

test.each([
  ["solc before it gave a version", `a165${text("bzzr0")}5820${HASH}0029`, solc(null, "bzzr0", `0x${HASH}`)],
  ["solc with bzzr1", `a265${text("bzzr1")}5820${HASH}64736f6c63430005110032`, solc("0.5.17", "bzzr1", `0x${HASH}`)],
  ["solc with ipfs", trailer(), solc("0.8.20", "ipfs", "QmNLei78zWmzUdbeRB3CiUfAizWUrbeeZh5K1rhAQKCh51")],
  ["solc with no hash", "a164736f6c6343000814000a", solc("0.8.20", null, null)],
  ["a nightly solc", `a164736f6c636e${text("0.8.31-nightly")}0015`, solc("0.8.31-nightly", null, null)],
  ["experimental solc", `a26c${text("experimental")}f564736f6c63430008140018`, { experimental: true }],
  ["Vyper 0.3.4, which states no length", "a165767970657283000304", vyper("0.3.4")],
  ["Vyper 0.3.5 to 0.3.9", "a165767970657283000307000b", vyper("0.3.7")],
  ["Vyper 0.3.10's creation code", "84188f8000a16576797065728300030a0012", vyper("0.3.10")],
  ["Vyper 0.4.1's creation code", `855820${HASH}188f8000a1657679706572830004010034`, vyper("0.4.1")],
])("reads the trailer of %s", (_name, hex, expected) => {
  const code = bytes(BODY + hex);
  expect(readTrailer(code)).toMatchObject({ ...expected, start: 3, trailerBytes: hex.length / 2 });
  expect([...withoutTrailer(code)]).toEqual([...bytes(BODY)]);
});

test("reads what the installed compiler writes", () => {
  const { deployedBytecode } = compileSolidity("test/fixtures/Bytecode.sol").Stored;
  expect(readTrailer(bytes(deployedBytecode))).toMatchObject({ hashKind: "ipfs", hash: expect.stringMatching(/^Qm/) });
});

test.each([
  ["no code", ""],
  ["a length beyond the code", "602a60005260206000f3"],
  ["CBOR that is not a map", `${BODY}000001`],
  ["a map that no compiler writes", `${BODY}a16161010004`],
  ["a hash of the wrong length", `${BODY}a165${text("bzzr0")}41ab0009`],
  ["a version that could steer a terminal", `${BODY}a164736f6c63631b5b48000a`],
  ["a trailer with data after it", `${BODY}${trailer()}${"00".repeat(32)}`],
  ["CBOR nested 60,000 deep", `${"81".repeat(59_999)}00ea60`],
])("finds no trailer in %s", (_name, hex) => {
  expect(readTrailer(bytes(hex))).toBeNull();
});

test("never throws on a damaged trailer", () => {
  const damage = fc.array(fc.tuple(fc.nat(52), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(damage, (changes) => {
    const code = bytes(trailer());
    for (const [offset, byte] of changes) code[offset] = byte;
    const found = readTrailer(code);
    return found === null || found.start + found.trailerBytes === code.length;
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
