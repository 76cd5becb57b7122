import { holdsInput, inputValue, wholeTemplate } from "../configs/templates.js";
import { isRecord, type Json } from "../json.js";
import type { InputValue, JudgeContext } from "./validator.js";
import { fail, lastingError, VerdictError } from "./verdict.js";

export type Filler = Pick<JudgeContext<unknown>, "fill" | "input">;

/**
 * Fills every text in a JSON value, but no key. A text that is one template for an input keeps that input's shape:
 * a boolean stays a boolean and a list a list. Integers become decimal strings, which no reader rounds.
 */
export function fillJson(context: Filler, value: Json): Json {
  if (Array.isArray(value)) return value.map((item) => fillJson(context, item));
  if (isRecord(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, fillJson(context, member)]));
  }
  if (typeof value !== "string" || !value.includes("{{")) return value;
  const input = inputValue(context.input, wholeTemplate(value) ?? "");
  return input === undefined ? context.fill(value) : asJson(input);
}

/**
 * Ends a validator whose option, as it was `written`, has been filled with what it cannot use. What the claimer chose
 * is their fault, and under `not` must not become a pass. A secret is not their fault.
 */
export function unusable(written: Json, reason: string): VerdictError {
  if (!holdsInput(JSON.stringify(written))) return lastingError(reason);
  return new VerdictError(fail(reason, {}, { noData: true }));
}

function asJson(value: InputValue): Json {
  if (Array.isArray(value)) return value.map(asJson);
  return typeof value === "bigint" ? value.toString() : value;
}
