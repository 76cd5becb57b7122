import { Decimal } from "decimal.js";
import { isRecord } from "../../json.js";
import { ExactNumber } from "../exact-json.js";
import { Bytes, digitsOf, textOf } from "./bytes.js";
import { type Spend, tooMuchWork } from "./work.js";

/** Undefined where the types cannot be compared. */
export type Answer = boolean | undefined;

// decimal.js turns a longer exponent into zero or infinity.
const NUMERAL = /^[+-]?\d+(\.\d+)?([eE][+-]?\d{1,15})?$/;
const PLAIN_DECIMAL = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const MOST_DEPTH = 64;

export function isAddress(value: string): boolean {
  return value.length === 42 && /^0x[0-9a-f]{40}$/i.test(value);
}

function isNumber(value: unknown): value is number | bigint | ExactNumber {
  return typeof value === "number" || typeof value === "bigint" || value instanceof ExactNumber;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && !(value instanceof ExactNumber || value instanceof Bytes);
}

/** A number, or a decimal string. */
export function isNumeric(value: unknown): boolean {
  return numeralOf(value) !== undefined;
}

function numeralOf(value: unknown): string | undefined {
  const text = typeof value === "string" || isNumber(value) ? value.toString() : "";
  return NUMERAL.test(text) ? text : undefined;
}

/** What it costs to read a value once. */
export function weightOf(value: unknown): number {
  const text = value instanceof ExactNumber ? value.text : textOf(value);
  return 1 + ((text?.length ?? 0) >> 4);
}

/** Below zero where `left` is less. Exact at any size; undefined unless both are numeric. */
export function compareNumbers(left: unknown, right: unknown, spend: Spend): number | undefined {
  spend(weightOf(left) + weightOf(right));
  if (Number.isFinite(left) && Number.isFinite(right)) return Math.sign(Number(left) - Number(right));
  const [a, b] = [numeralOf(left), numeralOf(right)];
  if (a === undefined || b === undefined) return undefined;
  spend(8);
  return new Decimal(a).comparedTo(b);
}

export function equal(left: unknown, right: unknown, spend: Spend, depth = 0): Answer {
  if (isNumber(left) || isNumber(right)) {
    const order = compareNumbers(left, right, spend);
    return order === undefined ? undefined : order === 0;
  }
  spend(weightOf(left) + weightOf(right));
  if (typeof left === "string" && typeof right === "string") return equalTexts(left, right, spend);
  const [leftText, rightText] = [textOf(left), textOf(right)];
  if (leftText !== undefined && rightText !== undefined) return digitsOf(leftText) === digitsOf(rightText);
  if (typeof left === "boolean" && typeof right === "boolean") return left === right;
  if (left === null && right === null) return true;
  if (depth > MOST_DEPTH) throw tooMuchWork();
  const same = (a: unknown, b: unknown) => equal(a, b, spend, depth + 1) === true;
  if (Array.isArray(left) && Array.isArray(right)) {
    return left.length === right.length && left.every((item, index) => same(item, right[index]));
  }
  if (!isObject(left) || !isObject(right)) return undefined;
  const [keys, count] = [Object.keys(left), Object.keys(right).length];
  spend(4 * (keys.length + count));
  return keys.length === count && keys.every((key) => Object.hasOwn(right, key) && same(left[key], right[key]));
}

/** Between two texts, "007" and "0e12" are codes and not numbers. */
function equalTexts(left: string, right: string, spend: Spend): boolean {
  if (left === right) return true;
  if (isAddress(left) && isAddress(right)) return left.toLowerCase() === right.toLowerCase();
  return PLAIN_DECIMAL.test(left) && PLAIN_DECIMAL.test(right) && compareNumbers(left, right, spend) === 0;
}

/** A value's type, in words that give nothing of it away. */
export function typeOf(value: unknown): string {
  if (isNumber(value)) return "a number";
  if (Array.isArray(value)) return "a list";
  if (value instanceof Bytes) return "bytes";
  if (typeof value === "string") return "text";
  return typeof value === "boolean" ? "a boolean" : "an object";
}
