import { inputValue, wholeTemplate } from "../configs/templates.js";
import { isRecord, type Json } from "../json.js";
import type { InputValue, JudgeContext } from "./validator.js";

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

function asJson(value: InputValue): Json {
  if (Array.isArray(value)) return value.map(asJson);
  return typeof value === "bigint" ? value.toString() : value;
}
