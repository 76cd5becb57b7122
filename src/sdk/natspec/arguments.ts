import { AbiCoder, type ParamType } from "ethers";
import { UsageError } from "../../errors.js";
import type { InputValue } from "../validator.js";
import type { Value } from "./expression.js";

const MAX_FIXED_VALUES = 4096;

export interface DecodedArgument {
  name: string;
  type: string;
  value: InputValue;
}

/** The decoder makes room for a fixed-size array before it looks at the data. */
function fixedValues(type: ParamType): number {
  if (type.isArray()) return Math.max(1, type.arrayLength) * fixedValues(type.arrayChildren);
  return type.isTuple() ? type.components.reduce((sum, part) => sum + fixedValues(part), 1) : 1;
}

function plain(type: ParamType, value: unknown): InputValue {
  if (type.isArray()) return Array.from(value as unknown[], (item) => plain(type.arrayChildren, item));
  if (type.isTuple()) return type.components.map((part, at) => plain(part, (value as unknown[])[at]));
  return type.type === "address" ? (value as string).toLowerCase() : (value as InputValue);
}

/** Decodes ABI data, or gives undefined when it does not fit the types. */
export function decodeArguments(types: readonly ParamType[], data: Uint8Array): DecodedArgument[] | undefined {
  if (types.some((type) => fixedValues(type) > MAX_FIXED_VALUES)) {
    throw new UsageError(`An argument has a fixed size of more than ${MAX_FIXED_VALUES} values.`);
  }
  try {
    const values = AbiCoder.defaultAbiCoder().decode(types, data);
    return types.map((type, at) => ({ name: type.name, type: type.format(), value: plain(type, values[at]) }));
  } catch {
    return undefined;
  }
}

/** Gives the members of structs their names. */
export function named(type: ParamType, value: InputValue): Value {
  if (!Array.isArray(value)) return value;
  if (type.isArray()) return value.map((item) => named(type.arrayChildren, item));
  return new Map(type.components?.map((part, at) => [part.name || String(at), named(part, value[at] ?? "")]));
}
