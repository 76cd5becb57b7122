import type { Artifact, Code, Immutable, Target } from "./artifact.js";

/** Before 32 bytes of hash, in CBOR: "ipfs" and a multihash's start, or "bzzr0" or "bzzr1". */
const HASH_KEYS = ["646970667358221220", "65627a7a72305820", "65627a7a72315820"];
/** PUSH20 of zeros, ADDRESS, EQ: a library's guard, which its constructor fills with its own address. */
const LIBRARY_GUARD = `73${"00".repeat(20)}3014`;

export interface Comparison {
  /** The offsets of the bytes that differ, in order. */
  differences: number[];
  libraries: (Target & { address: string })[];
}

const bytesOf = (hex: string) => Buffer.from(hex.replace(/^0x/, ""), "hex");
const hexAt = (code: Buffer, offset: number, length: number) => `0x${code.toString("hex", offset, offset + length)}`;

/**
 * Compares code with what the compiler gave. Only the compiler's output says where a value may stand, and a value is
 * read from its first place alone, so that code which holds another in the second place differs.
 */
function compare(compiled: Code, actual: Buffer, fill: (expected: Buffer) => void = () => {}): Comparison {
  const expected = bytesOf(compiled.hex);
  const libraries = compiled.links.map(({ path, name, offsets }) => {
    const address = hexAt(actual, offsets[0] ?? 0, 20);
    for (const offset of offsets) bytesOf(address).copy(expected, offset);
    return { path, name, address };
  });
  fill(expected);
  const length = Math.max(expected.length, actual.length);
  const differences = Array.from({ length }, (_, at) => at).filter((at) => expected[at] !== actual[at]);
  return { differences, libraries };
}

export function compareRuntime({ runtime, immutables }: Artifact, code: string, address: string): Comparison {
  const actual = bytesOf(code);
  return compare(runtime, actual, (expected) => {
    if (runtime.hex.startsWith(LIBRARY_GUARD)) bytesOf(address).copy(expected, 1);
    for (const { type, offsets } of immutables) {
      const word = type === "own address" ? address.slice(2).padStart(64, "0") : hexAt(actual, offsets[0] ?? 0, 32);
      for (const offset of offsets) bytesOf(word).copy(expected, offset);
    }
  });
}

/** `rest` is what follows the creation code: the constructor's arguments. */
export function compareCreation({ creation }: Artifact, data: string): Comparison & { rest: Uint8Array } {
  const [actual, length] = [bytesOf(data), creation.hex.length / 2];
  return { ...compare(creation, actual.subarray(0, length)), rest: Uint8Array.from(actual.subarray(length)) };
}

/**
 * The offsets of the metadata hashes in compiled code: its own, and those of the contracts that it creates. A constant
 * can look like one, so with `twin`, the code of the same sources with a line added, only those that change count.
 */
export function hashOffsets(compiled: Code, twin?: Code): number[] {
  const [code, other] = [bytesOf(compiled.hex), twin && bytesOf(twin.hex)];
  const offsets: number[] = [];
  for (const key of HASH_KEYS.map(bytesOf)) {
    for (let at = code.indexOf(key); at >= 0; at = code.indexOf(key, at + 1)) offsets.push(at + key.length);
  }
  if (!other) return offsets;
  return other.length === code.length ? offsets.filter((at) => hexAt(code, at, 32) !== hexAt(other, at, 32)) : [];
}

/** The first difference that is not within one of these hashes. */
export function differenceOutside(differences: number[], hashes: number[]): number | undefined {
  return differences.find((at) => !hashes.some((start) => at >= start && at < start + 32));
}

/** The immutables' values in matching code. */
export function readImmutables(immutables: Immutable[], code: string): Record<string, unknown> {
  const actual = bytesOf(code);
  return Object.fromEntries(
    immutables
      .filter(({ type }) => type !== "own address")
      .map(({ name, type, offsets }) => [name, typed(type, hexAt(actual, offsets[0] ?? 0, 32))]),
  );
}

/** A word that is out of its type's range stays hex, so that no test takes it for a value that the code never sees. */
function typed(type: string, word: string): unknown {
  const value = BigInt(word);
  const [, unsigned, bits] = /^(u?)int(\d+)$/.exec(type) ?? [];
  if (bits !== undefined) {
    const read = unsigned ? value : BigInt.asIntN(256, value);
    return read === BigInt[unsigned ? "asUintN" : "asIntN"](Number(bits), value) ? read : word;
  }
  if (/^(address|contract )/.test(type) && value >> 160n === 0n) return `0x${word.slice(26)}`;
  return type === "bool" && value < 2n ? value === 1n : word;
}
