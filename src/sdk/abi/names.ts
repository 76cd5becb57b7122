import type { ParamType } from "ethers";
import { type Expectation, withBytes } from "../expect.js";
import type { InputValue } from "../validator.js";

const STEP = /^(?:\[(\d+|\*)\]|\.([A-Za-z_]\w*))/;

type Reading = (type: ParamType, value: InputValue) => unknown;

const forExpect: Reading = ({ type }, value) => (type === "string" || type === "address" ? value : withBytes(value));

/** A decoded value with the names that its type gives. Its scalars are as `expect` reads them, or as `read` says. */
export function nameValue(type: ParamType, value: InputValue, read = forExpect): unknown {
  if (!Array.isArray(value)) return read(type, value);
  if (type.isArray()) return value.map((member) => nameValue(type.arrayChildren, member, read));
  return nameValues(type.components ?? [], value, read);
}

/** An object where every value has a name of its own, and otherwise a list. */
export function nameValues(types: readonly ParamType[], values: InputValue[], read = forExpect): unknown {
  const members = types.map((type, index) => [type.name, nameValue(type, values[index]!, read)] as const);
  return allNamed(types) ? Object.fromEntries(members) : members.map(([, member]) => member);
}

function allNamed(types: readonly ParamType[]): boolean {
  return types.length > 0 && new Set(["", ...types.map(({ name }) => name)]).size === types.length + 1;
}

/**
 * Lets tests reach a member of the value at `root` by its position or by its name, whichever form `nameValue` gave it.
 * Otherwise naming a return value would turn `result[0]` into a test that nobody can pass.
 */
export function matchNames(tests: Expectation[] | undefined, root: string, type: ParamType): Expectation[] | undefined {
  return tests?.map((test) => {
    const start = [root, `$.${root}`].find((prefix) => test.path.startsWith(prefix));
    return start ? { ...test, path: start + matchSteps(test.path.slice(start.length), type) } : test;
  });
}

function matchSteps(path: string, type: ParamType): string {
  const [step, position, name] = STEP.exec(path) ?? [];
  if (step === undefined) return path;
  const rest = path.slice(step.length);
  if (type.isArray()) return step + matchSteps(rest, type.arrayChildren);
  const parts = type.components ?? [];
  const index = name === undefined ? Number(position) : parts.findIndex((part) => part.name === name);
  const part = parts[index];
  if (!part) return path;
  return (allNamed(parts) ? `.${part.name}` : `[${index}]`) + matchSteps(rest, part);
}
