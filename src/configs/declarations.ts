import { ParamType } from "ethers/abi";
import type { InputDeclaration } from "../sdk/validator.js";
import { nearest, quote } from "../text/suggest.js";
import type { Flaw } from "./schema-errors.js";

const COMMON_TYPES = ["string", "address", "bool", "uint256", "int256", "bytes", "bytes32"];
const MOST_VALUES = 1024;

/** What is wrong with a config's `input`. */
export function flawsOfInput(input: InputDeclaration[]): Flaw[] {
  const flaws: Flaw[] = [];
  for (const [index, { name, type }] of input.entries()) {
    const add = (field: string, message: string) => flaws.push({ path: ["input", index, field], message });
    if (!/^[A-Za-z_]\w*$/.test(name) || name === "__proto__") {
      add("name", "must be letters, digits and underscores, and start with a letter.");
    } else if (input.findIndex((other) => other.name === name) < index) {
      add("name", `${quote(name)} is declared twice. Rename one of the two.`);
    }
    const values = leastValuesOf(type);
    if (values === undefined) {
      const meant = nearest(type, COMMON_TYPES);
      const fix = meant ? `Did you mean "${meant}"?` : `Use one such as ${COMMON_TYPES.join(", ")} or uint8[].`;
      add("type", `${quote(type)} is not an ABI type that a claimer can send. ${fix}`);
    } else if (values > MOST_VALUES) add("type", `may hold ${MOST_VALUES} values at most in arrays of fixed length.`);
  }
  return flaws;
}

function leastValuesOf(type: string): number | undefined {
  try {
    const parsed = ParamType.from(type);
    return parsed.name === "" ? countValues(parsed) : undefined;
  } catch {
    return undefined;
  }
}

// ethers takes types that Solidity forbids, and a type of no size lets a few bytes decode into millions of values.
function countValues(type: ParamType): number {
  if (!type.isArray() && !type.isTuple()) return 1;
  const count = type.isArray()
    ? Math.abs(type.arrayLength) * countValues(type.arrayChildren)
    : type.components.reduce((sum, component) => sum + countValues(component), 0);
  if (count === 0) throw new Error("a type of no size");
  return count;
}
