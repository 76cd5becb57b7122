import type { Json } from "../json.js";
import { decimalOf } from "../text/number.js";

/** A number in JSON that a double may not hold, kept as it was written. */
export class ExactNumber {
  constructor(readonly text: string) {}

  toJSON(): string {
    return this.text;
  }

  toString(): string {
    return this.text;
  }
}

/** A double keeps any 15 digits, as long as the exponent is modest. */
const MAY_ROUND = /[\d.]{16}|\d[eE][+-]?\d{3}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** `JSON.parse`, but a number that it might round becomes an `ExactNumber`. Throws as `JSON.parse` does. */
export function parseExactJson(text: string): unknown {
  const rounded: unknown = JSON.parse(text);
  if (!MAY_ROUND.test(text)) return rounded;

  // The same document with those numbers quoted: wherever the two differ in type, it has the digits.
  const quoted = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || !MAY_ROUND.test(token) ? token : `"${token}"`,
  );
  if (quoted.length === text.length) return rounded;

  type Parent = Record<string, unknown>;
  const root = { value: rounded };
  const pending: [Parent, Parent][] = [[root, { value: JSON.parse(quoted) as unknown }]];
  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [parent, twin] = pair;
    for (const key of Object.keys(parent)) {
      const [value, written] = [parent[key], twin[key]];
      if (typeof value === "number" && typeof written === "string") parent[key] = new ExactNumber(written);
      else if (typeof value === "object" && value !== null) pending.push([value as Parent, written as Parent]);
    }
  }
  return root.value;
}

/** `JSON.stringify` with no exponents: an API that takes 1000000000000000000000 as an integer may not take 1e+21. */
export function stringifyPlainJson(value: Json): string {
  return JSON.stringify(value).replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || !token.includes("e") ? token : decimalOf(Number(token)),
  );
}
