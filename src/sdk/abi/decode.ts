import type { ParamType } from "ethers";
import type { InputValue } from "../validator.js";
import { fitsInteger } from "./values.js";

const WORD = 32;
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * Decodes what a contract gave as Solidity would, or gives undefined. ethers would cut 256 down to the uint8 0, read 2
 * as true, and let offsets that overlap unfold a reply a thousandfold; and a claimer may have written the contract.
 */
export function decodeValues(types: readonly ParamType[], hex: string): InputValue[] | undefined {
  const data = Buffer.from(hex.slice(2), "hex");
  let budget = 2 * data.length + 1024;

  function take(at: number, length: number): Buffer {
    demand(at + length <= data.length && (budget -= length) >= 0);
    return data.subarray(at, at + length);
  }

  const word = (at: number) => BigInt(`0x${take(at, WORD).toString("hex")}`);

  function sequence(parts: readonly ParamType[], start: number): InputValue[] {
    let head = start;
    return parts.map((type) => {
      const size = staticSize(type);
      const at = size === undefined ? start + Number(word(head)) : head;
      head += size ?? WORD;
      return value(type, at);
    });
  }

  function value(type: ParamType, at: number): InputValue {
    if (type.isTuple()) return sequence(type.components, at);
    if (type.isArray()) {
      const [length, start] = type.arrayLength < 0 ? [Number(word(at)), at + WORD] : [type.arrayLength, at];
      demand(start + length * WORD <= data.length);
      return sequence(new Array<ParamType>(length).fill(type.arrayChildren), start);
    }
    if (type.type === "string") return utf8.decode(take(at + WORD, Number(word(at))));
    if (type.type === "bytes") return `0x${take(at + WORD, Number(word(at))).toString("hex")}`;
    return fromWord(type.type, word(at));
  }

  try {
    return sequence(types, 0);
  } catch (thrown) {
    if (thrown instanceof RangeError) return undefined;
    throw thrown;
  }
}

/** Undefined for a dynamic type. */
function staticSize(type: ParamType): number | undefined {
  let size = type.type === "string" || type.type === "bytes" ? NaN : WORD;
  if (type.isArray()) size = type.arrayLength < 0 ? NaN : type.arrayLength * (staticSize(type.arrayChildren) ?? NaN);
  else if (type.isTuple()) size = type.components.reduce((sum, part) => sum + (staticSize(part) ?? NaN), 0);
  return Number.isNaN(size) ? undefined : size;
}

function fromWord(type: string, word: bigint): InputValue {
  if (type === "bool") {
    demand(word < 2n);
    return word === 1n;
  }
  if (type === "address") {
    demand(word < 2n ** 160n);
    return `0x${word.toString(16).padStart(40, "0")}`;
  }
  if (type.startsWith("bytes")) {
    const digits = word.toString(16).padStart(2 * WORD, "0");
    const length = 2 * Number(type.slice("bytes".length));
    demand(/^0*$/.test(digits.slice(length)));
    return `0x${digits.slice(0, length)}`;
  }
  const integer = type.startsWith("int") ? BigInt.asIntN(256, word) : word;
  demand(fitsInteger(type, integer));
  return integer;
}

function demand(holds: boolean): void {
  if (!holds) throw new RangeError("not an ABI encoding of these types");
}
