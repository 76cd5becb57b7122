import { AbiCoder, isHexString, type ParamType } from "ethers";
import { inputNameOf, secretNameOf, templatesIn, wholeTemplate } from "../../configs/templates.js";
import { isRecord, type Json } from "../../json.js";
import { decimalOf } from "../../text/number.js";
import { excerpt } from "../excerpt.js";
import { type Filler, unusable } from "../fill.js";
import type { InputValue, OptionProblem } from "../validator.js";
import { AbiProblem } from "./signatures.js";

type Path = OptionProblem["path"];

/** Gives a template's value, or undefined when that is not known yet. */
type Resolve = (template: string, type: ParamType) => InputValue | undefined;

/** The input's name, when the value is `{{input.NAME}}` and nothing else. */
export function inputNamedBy(value: string): string | undefined {
  return inputNameOf(wholeTemplate(value) ?? "");
}

/** The templates that stand anywhere in a value, such as "claimer" and "input.route". */
export function templatesOf(value: unknown): string[] {
  return templatesIn(JSON.stringify(value) ?? "");
}

export function holdsSecret(value: unknown): boolean {
  return templatesOf(value).some(secretNameOf);
}

/** Throws an `AbiProblem` unless the value fits its type, as far as that can be told with templates unfilled. */
export function checkValue(type: ParamType, value: Json, path: Path): void {
  convert(type, value, path, () => undefined);
}

export function checkValues(types: readonly ParamType[], values: Json[], path: Path): void {
  if (values.length !== types.length) {
    const wanted = types.map((type) => type.format()).join(", ");
    throw new AbiProblem(path, `needs one value for each of (${wanted}), but has ${values.length}`);
  }
  types.forEach((type, index) => checkValue(type, values[index]!, [...path, index]));
}

/** For options that reasons quote, or that go to a provider, which is no host that a secret was stored for. */
export function checkNoSecrets(options: object, names: string[]): void {
  const [name] = Object.entries(options).find(([key, value]) => names.includes(key) && holdsSecret(value)) ?? [];
  if (name) throw new AbiProblem([name], "cannot hold a secret: it goes to the chain's provider, or into a reason");
}

/**
 * Fills a value's templates, and gives it in the form of a decoded input. The option must be `unfilled`, so that an
 * input can stand for a list. What does not fit ends the validator.
 */
export function fillValue(filler: Filler, type: ParamType, value: Json, path: Path): InputValue {
  const resolve: Resolve = (template, wanted) => {
    const name = wanted.isArray() || wanted.isTuple() ? inputNamedBy(template) : undefined;
    return (name === undefined ? undefined : filler.input[name]) ?? filler.fill(template);
  };
  try {
    return convert(type, value, path, resolve);
  } catch (thrown) {
    if (!(thrown instanceof AbiProblem)) throw thrown;
    const place = thrown.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("");
    throw unusable(value, `${place.slice(1)} ${thrown.message}`);
  }
}

export function fillValues(filler: Filler, types: readonly ParamType[], values: Json[], path: Path): InputValue[] {
  return types.map((type, index) => fillValue(filler, type, values[index] ?? null, [...path, index]));
}

/** A value in a description, with its templates unfilled. */
export function describeValue(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(describeValue).join(", ")}]`;
  return excerpt(typeof value === "string" ? value : JSON.stringify(value), 200);
}

export function encodeValues(types: readonly (ParamType | string)[], values: readonly InputValue[]): string {
  return AbiCoder.defaultAbiCoder().encode(types, values);
}

/** Without `resolve`, text is only text: what a template gave is never filled again. */
function convert(type: ParamType, value: unknown, path: Path, resolve?: Resolve): InputValue {
  if (resolve && typeof value === "string" && templatesIn(value).length > 0) {
    const composite = type.isArray() || type.isTuple();
    if (composite && !inputNamedBy(value)) throw new AbiProblem(path, "must be a list, or one whole input");
    const resolved = resolve(value, type);
    return resolved === undefined ? value : convert(type, resolved, path);
  }
  if (type.isArray()) {
    const { arrayLength, arrayChildren } = type;
    if (!Array.isArray(value) || (arrayLength !== -1 && value.length !== arrayLength)) {
      throw new AbiProblem(path, `must be a list that fits ${type.format()}`);
    }
    return value.map((member, index) => convert(arrayChildren, member, [...path, index], resolve));
  }
  if (type.isTuple()) {
    const { components } = type;
    const steps = components.map(({ name }, index) => (isRecord(value) ? name : index));
    if (typeof value !== "object" || value === null || Object.keys(value).length !== steps.length) {
      throw new AbiProblem(path, `must have one value for each of ${type.format()}`);
    }
    return steps.map((step, index) => convert(components[index]!, Reflect.get(value, step), [...path, step], resolve));
  }
  const scalar = toScalar(type.type, value);
  if (scalar === undefined) throw new AbiProblem(path, `must be ${wordsFor(type.type)}`);
  return scalar;
}

function toScalar(type: string, value: unknown): InputValue | undefined {
  if (type === "string") return typeof value === "string" && !/\p{Surrogate}/u.test(value) ? value : undefined;
  if (type === "address") return isHexString(value, 20) ? value.toLowerCase() : undefined;
  if (type === "bool") {
    if (typeof value === "boolean") return value;
    return value === "true" || value === "false" ? value === "true" : undefined;
  }
  if (type.startsWith("bytes")) {
    return isHexString(value, Number(type.slice("bytes".length)) || true) ? value.toLowerCase() : undefined;
  }
  const whole =
    typeof value === "bigint" ||
    Number.isInteger(value) ||
    (typeof value === "string" && /^(-?\d{1,100}|0x[0-9a-fA-F]{1,100})$/.test(value));
  if (!whole) return undefined;
  const integer = typeof value === "number" ? BigInt(decimalOf(value)) : BigInt(value as string | bigint);
  return fitsInteger(type, integer) ? integer : undefined;
}

export function fitsInteger(type: string, value: bigint): boolean {
  const bits = Number(/\d+$/.exec(type)?.[0]);
  return value === (type.startsWith("u") ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value));
}

function wordsFor(type: string): string {
  if (type === "string") return "text (put a number in quotes)";
  if (type === "address") return "an address: 0x and 40 hex digits";
  if (type === "bool") return "true or false";
  if (type === "bytes") return "bytes: 0x and an even number of hex digits";
  if (type.startsWith("bytes")) return `a ${type}: 0x and ${Number(type.slice("bytes".length)) * 2} hex digits`;
  return `a whole number that fits ${type}`;
}
