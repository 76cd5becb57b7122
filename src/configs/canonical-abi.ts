import { hexlify, type ParamType, toBigInt } from "ethers";
import type { InputValue } from "../sdk/validator.js";

const WORD = 32;
const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/**
 * Decodes exactly what `abi.encode` gives, or returns undefined. It reads from front to back and only checks offsets.
 * A general decoder follows them, so a few overlapping bytes can unfold into millions of values, and one value can be
 * sent in many ways.
 */
export function decodeCanonical(types: readonly ParamType[], data: Uint8Array): InputValue[] | undefined {
  let at = 0;

  function take(length: number): Uint8Array {
    demand(length <= data.length - at);
    return data.subarray(at, (at += length));
  }

  const word = () => toBigInt(take(WORD));

  function padded(length: number): Uint8Array {
    const bytes = take(Math.ceil(length / WORD) * WORD);
    demand(bytes.subarray(length).every((byte) => byte === 0));
    return bytes.subarray(0, length);
  }

  function sequence(parts: readonly ParamType[]): InputValue[] {
    const start = at;
    const heads = parts.map((type) => ({ type, head: isDynamic(type) ? word() : value(type) }));
    return heads.map(({ type, head }) => {
      if (!isDynamic(type)) return head;
      demand(head === BigInt(at - start));
      return value(type);
    });
  }

  function value(type: ParamType): InputValue {
    if (type.isTuple()) return sequence(type.components);
    if (type.isArray()) {
      const length = type.arrayLength < 0 ? Number(word()) : type.arrayLength;
      demand(length * WORD <= data.length - at);
      const start = at;
      const items = sequence(new Array<ParamType>(length).fill(type.arrayChildren));
      // Items of no size would cost memory and no input.
      demand(length === 0 || at > start);
      return items;
    }
    if (type.type === "string") return utf8.decode(padded(Number(word())));
    if (type.type === "bytes") return hexlify(padded(Number(word())));
    if (type.type.startsWith("bytes")) return hexlify(padded(Number(type.type.slice("bytes".length))));
    return fromWord(type.type, word());
  }

  try {
    const values = sequence(types);
    return at === data.length ? values : undefined;
  } catch {
    return undefined;
  }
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
  const bits = Number(/\d+$/.exec(type)?.[0]);
  const value = type.startsWith("int") ? BigInt.asIntN(bits, word) : BigInt.asUintN(bits, word);
  demand(BigInt.asUintN(256, value) === word);
  return value;
}

function isDynamic(type: ParamType): boolean {
  if (type.isArray()) return type.arrayLength < 0 || isDynamic(type.arrayChildren);
  if (type.isTuple()) return type.components.some(isDynamic);
  return type.type === "string" || type.type === "bytes";
}

function demand(holds: boolean): void {
  if (!holds) throw new RangeError("not the canonical ABI encoding");
}
