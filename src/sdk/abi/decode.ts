import { AbiCoder, dataSlice, getBytes, type ParamType, toBeHex } from "ethers";
import type { Json } from "../../json.js";
import type { InputValue } from "../validator.js";
import { fitsInteger } from "./values.js";

const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * Decodes as Solidity does, or gives undefined. ethers alone would cut 256 down to the uint8 0 and read 2 as true, so
 * whole words are decoded and then checked.
 */
export function decodeValues(types: readonly ParamType[], data: string): InputValue[] | undefined {
  try {
    const words = AbiCoder.defaultAbiCoder().decode(types.map(widen), data, true);
    return types.map((type, index) => narrow(type, words[index]));
  } catch {
    return undefined;
  }
}

function widen(type: ParamType): string {
  if (type.isArray()) return `${widen(type.arrayChildren)}[${type.arrayLength === -1 ? "" : type.arrayLength}]`;
  if (type.isTuple()) return `(${type.components.map(widen).join(",")})`;
  if (type.type === "string" || type.type === "bytes") return "bytes";
  if (type.type.startsWith("bytes")) return "bytes32";
  return type.type.startsWith("int") ? "int256" : "uint256";
}

function narrow(type: ParamType, wide: unknown): InputValue {
  if (type.isArray()) return Array.from(wide as unknown[], (member) => narrow(type.arrayChildren, member));
  if (type.isTuple()) return type.components.map((member, index) => narrow(member, (wide as unknown[])[index]));
  if (typeof wide === "string") {
    if (type.type === "string") return utf8.decode(getBytes(wide));
    if (type.type === "bytes") return wide;
    const size = Number(type.type.slice("bytes".length));
    if (/^0x0*$/.test(dataSlice(wide, size))) return dataSlice(wide, 0, size);
  } else if (typeof wide === "bigint") {
    if (type.type === "address") return toBeHex(wide, 20);
    if (type.type === "bool" ? wide <= 1n : fitsInteger(type.type, wide))
      return type.type === "bool" ? wide === 1n : wide;
  }
  throw new RangeError(`the word is no ${type.type}`);
}

/** An integer as `expect` reads it: a number where that is exact, and otherwise its decimal string. */
export function integerToJson(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value.toString();
}

export function valueToJson(type: ParamType, value: InputValue): Json {
  if (!Array.isArray(value)) return typeof value === "bigint" ? integerToJson(value) : value;
  if (type.isArray()) return value.map((member) => valueToJson(type.arrayChildren, member));
  return valuesToJson(type.components ?? [], value);
}

/** An object where every value has a name of its own, and otherwise a list. */
export function valuesToJson(types: readonly ParamType[], values: InputValue[]): Json {
  const members = types.map((type, index) => [type.name, valueToJson(type, values[index]!)] as const);
  return allNamed(types) ? Object.fromEntries(members) : members.map(([, member]) => member);
}

export function allNamed(types: readonly ParamType[]): boolean {
  return types.length > 0 && new Set(["", ...types.map(({ name }) => name)]).size === types.length + 1;
}
