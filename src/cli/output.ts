import { stringifyJson } from "../json.js";

export const EXIT = { pass: 0, fail: 1, error: 2, usage: 3 } as const;

export function printJson(value: unknown): void {
  console.log(stringifyJson(value));
}

/** Prints `value` with --json, and otherwise the text for a person. */
export function print(flags: { json?: boolean }, value: unknown, text: string): void {
  if (flags.json) printJson(value);
  else console.log(text);
}
