import { hexlify, type ParamType } from "ethers";
import { UsageError } from "../../errors.js";
import { decodeValues } from "../abi/decode.js";
import type { InputValue } from "../validator.js";
import type { Value } from "./expression.js";

const MAX_FIXED_VALUES = 4096;

export interface DecodedArgument {
  name: string;
  type: string;
  value: InputValue;
}

/** Metadata may declare arrays of no size, any number of which fit in any data. */
function fixedValues(type: ParamType): number {
  if (type.isArray()) return Math.max(1, type.arrayLength) * fixedValues(type.arrayChildren);
  return type.isTuple() ? type.components.reduce((sum, part) => sum + fixedValues(part), 1) : 1;
}

/** Decodes ABI data, or gives undefined when it does not fit the types. */
export function decodeArguments(types: readonly ParamType[], data: Uint8Array): DecodedArgument[] | undefined {
  if (types.some((type) => fixedValues(type) > MAX_FIXED_VALUES)) {
    throw new UsageError(`An argument has a fixed size of more than ${MAX_FIXED_VALUES} values.`);
  }
  const values = decodeValues(types, hexlify(data));
  return values && types.map((type, at) => ({ name: type.name, type: type.format(), value: values[at]! }));
}

/** Gives the members of structs their names. */
export function named(type: ParamType, value: InputValue): Value {
  if (!Array.isArray(value)) return value;
  if (type.isArray()) return value.map((item) => named(type.arrayChildren, item));
  return new Map(type.components?.map((part, at) => [part.name || String(at), named(part, value[at] ?? "")]));
}
