import { isHexString, ParamType } from "ethers";
import { UsageError } from "../errors.js";
import { isRecord } from "../json.js";
import { decodeValues } from "../sdk/abi/decode.js";
import { encodeValues, fitsInteger } from "../sdk/abi/values.js";
import { ExactNumber, parseExactJson } from "../sdk/exact-json.js";
import type { InputDeclaration, InputValue } from "../sdk/validator.js";

const parsedTypes = new WeakMap<readonly InputDeclaration[], ParamType[]>();

function typesOf(declarations: readonly InputDeclaration[]): ParamType[] {
  const types = parsedTypes.get(declarations) ?? declarations.map(({ type }) => ParamType.from(type));
  parsedTypes.set(declarations, types);
  return types;
}

/**
 * What the claimer sent, by name. Only the encoding that `abi.encode` gives is read; any other throws a `UsageError`.
 * A config that declares no input ignores whatever was sent.
 */
export function decodeInput(declarations: readonly InputDeclaration[], hex: string): Record<string, InputValue> {
  if (declarations.length === 0) return {};
  const types = typesOf(declarations);
  const values = isHexString(hex, true) ? decodeValues(types, hex) : undefined;
  // Otherwise one value could be sent in many ways, and bytes that are not UTF-8 would pass for text.
  if (!values || encodeValues(types, values) !== hex.toLowerCase()) {
    const wanted = declarations.map(({ name, type }) => `${type} ${name}`).join(", ");
    throw new UsageError(`the input is not the ABI encoding of (${wanted})`);
  }
  return Object.fromEntries(values.map((value, index) => [declarations[index]?.name ?? "", value]));
}

/** ABI-encodes values, which may be texts from a command line or a form: a list or a tuple is then JSON. */
export function encodeInput(declarations: readonly InputDeclaration[], values: Record<string, unknown>): string {
  const names = declarations.map(({ name }) => name);
  const unknown = Object.keys(values).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const declared = names.length > 0 ? `It declares ${names.join(", ")}.` : "It declares none.";
    throw new UsageError(`The config has no input named "${unknown}". ${declared}`);
  }
  const types = typesOf(declarations);
  const read = types.map((type, index) => {
    const name = names[index] ?? "";
    if (!Object.hasOwn(values, name) || values[name] === undefined) {
      throw new UsageError(`The input "${name}" (${type.format()}) is missing.`);
    }
    return readValue(type, values[name], name);
  });
  return encodeValues(types, read);
}

function readValue(type: ParamType, given: unknown, name: string): InputValue {
  const refuse = (wanted: string): never => {
    throw new UsageError(`The input "${name}" (${type.format()}) must be ${wanted}.`);
  };
  if (type.isArray()) {
    const list = fromJson(given);
    if (!Array.isArray(list)) return refuse('a list in JSON, such as [1, 2] or ["a", "b"]');
    if (type.arrayLength >= 0 && list.length !== type.arrayLength) return refuse(`a list of ${type.arrayLength}`);
    return list.map((item, index) => readValue(type.arrayChildren, item, `${name}[${index}]`));
  }
  if (type.isTuple()) {
    const parsed = fromJson(given);
    const list = isRecord(parsed) ? type.components.map((part) => parsed[part.name]) : parsed;
    const count = type.components.length;
    if (!Array.isArray(list) || list.length !== count) return refuse(`a list of ${count} in JSON`);
    return type.components.map((part, index) => readValue(part, list[index], `${name}[${index}]`));
  }
  if (type.type === "string") {
    // A lone surrogate has no form in UTF-8.
    return typeof given === "string" && !/\p{Cs}/u.test(given) ? given : refuse("text");
  }
  return readScalar(type.type, scalarText(given).trim(), refuse);
}

function readScalar(type: string, text: string, refuse: (wanted: string) => never): InputValue {
  if (type === "bool") return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : refuse("true or false");
  if (type === "address") return isHexString(text, 20) ? text.toLowerCase() : refuse("0x and 40 hex digits");
  if (type === "bytes") return isHexString(text, true) ? text : refuse("0x and an even number of hex digits");
  const size = Number(/\d+$/.exec(type)?.[0]);
  if (type.startsWith("bytes")) return isHexString(text, size) ? text : refuse(`0x and ${size * 2} hex digits`);
  const signed = type.startsWith("int");
  const value = /^(-?\d{1,78}|0x[0-9a-fA-F]{1,64})$/.test(text) ? BigInt(text) : undefined;
  if (value !== undefined && fitsInteger(type, value)) return value;
  return refuse(`a whole number from ${signed ? `-2^${size - 1} to 2^${size - 1}` : `0 to 2^${size}`} - 1`);
}

/** Empty for what is no scalar, and for a number that may have been rounded already. */
function scalarText(given: unknown): string {
  if (given instanceof ExactNumber) return given.text;
  if (typeof given === "number") return Number.isSafeInteger(given) ? String(given) : "";
  return typeof given === "string" || typeof given === "bigint" || typeof given === "boolean" ? String(given) : "";
}

function fromJson(given: unknown): unknown {
  try {
    return typeof given === "string" ? parseExactJson(given) : given;
  } catch {
    return undefined;
  }
}
