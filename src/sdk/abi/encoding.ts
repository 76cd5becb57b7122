import { type ParamType, solidityPacked } from "ethers";
import type { Json } from "../../json.js";
import type { Filler } from "../fill.js";
import { AbiProblem, parseTypes } from "./signatures.js";
import { checkValues, encodeValues, fillValues } from "./values.js";

/** Options that say which bytes are hashed. */
export interface Encoding {
  types: string[];
  values: Json[];
  packed: boolean;
}

export const encodingProperties = {
  types: {
    type: "array",
    minItems: 1,
    maxItems: 64,
    items: { type: "string", maxLength: 500 },
    description: "The ABI types of `values`.",
  },
  values: {
    type: "array",
    maxItems: 64,
    description: "What is hashed. Put `{{claimer}}` among them, or one claimer's input serves all.",
  },
  packed: {
    type: "boolean",
    default: false,
    description: "Encode as `abi.encodePacked` does, and not as `abi.encode`. One packed string is its UTF-8.",
  },
};

/** `path` is where these options stand. */
export function checkEncoding(encoding: Encoding, path: string[] = []): void {
  const types = parseTypes(encoding.types, [...path, "types"]);
  const index = encoding.packed ? types.findIndex((type) => !canPack(type)) : -1;
  if (index >= 0) throw new AbiProblem([...path, "types", index], "cannot be packed: Solidity refuses it too");
  checkValues(types, encoding.values, [...path, "values"]);
}

export function fillEncoding(filler: Filler, encoding: Encoding, path: string[] = []): string {
  const types = parseTypes(encoding.types);
  const values = fillValues(filler, types, encoding.values, [...path, "values"]);
  const names = types.map((type) => type.format());
  return encoding.packed ? solidityPacked(names, values) : encodeValues(types, values);
}

function canPack(type: ParamType): boolean {
  if (!type.isArray()) return !type.isTuple();
  return !["array", "tuple", "string", "bytes"].includes(type.arrayChildren.baseType);
}
