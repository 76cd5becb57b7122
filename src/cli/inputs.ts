import { UsageError } from "../errors.js";

/** The values of `--input NAME=VALUE`, by name. */
export function readInputs(pairs: string[]): Record<string, string> {
  const values = new Map<string, string>();
  for (const pair of pairs) {
    const at = pair.indexOf("=");
    if (at < 1) throw new UsageError("--input must be NAME=VALUE, as in --input route=coast.");
    const name = pair.slice(0, at);
    if (values.has(name)) throw new UsageError(`--input gives "${name}" twice. Write a list as JSON: ${name}=[1,2].`);
    values.set(name, pair.slice(at + 1));
  }
  return Object.fromEntries(values);
}
