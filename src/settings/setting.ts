import { UsageError } from "../errors.js";

/** One of the operator's settings. `rpcUrl` in the settings file is ORACLE_RPC_URL in the environment. */
export interface Setting<Value> {
  description: string;
  /** The default, as a user would write it. */
  default?: string;
  /** Reads the text that was given, or the default, or undefined. Throws a `UsageError` that says what is wanted. */
  read(text: string | undefined): Value;
  /** The value is a path, or a list of them, which a settings file gives relative to itself. */
  path?: boolean;
}

export type Values<Section> = { [Name in keyof Section]: Section[Name] extends Setting<infer Value> ? Value : never };

/** Reads a text. Its error never quotes the text, which may be a key. */
export type Reader<Value> = (text: string) => Value;

export function optional<Value>(read: Reader<Value>, description: string): Setting<Value | undefined> {
  return { description, read: (text) => (text === undefined ? undefined : read(text)) };
}

export function withDefault<Value>(read: Reader<Value>, fallback: string, description: string): Setting<Value> {
  return { description, default: fallback, read: (text) => read(text ?? fallback) };
}

export function asPath<Value>(setting: Setting<Value>): Setting<Value> {
  return { ...setting, path: true };
}

export const text: Reader<string> = (given) => given;

export function matching(pattern: RegExp, wanted: string): Reader<string> {
  return (given) => {
    if (!pattern.test(given)) throw new UsageError(`must be ${wanted}`);
    return given;
  };
}

export function integer(least: number, most: number): Reader<number> {
  return (given) => {
    const value = /^\d[\d_]*$/.test(given) ? Number(given.replaceAll("_", "")) : NaN;
    if (!(value >= least && value <= most)) throw new UsageError(`must be a whole number from ${least} to ${most}`);
    return value;
  };
}

export function oneOf<const Choice extends string>(...choices: Choice[]): Reader<Choice> {
  return (given) => {
    const choice = choices.find((candidate) => candidate === given.toLowerCase());
    if (choice === undefined) throw new UsageError(`must be one of ${choices.join(", ")}`);
    return choice;
  };
}

export const flag: Reader<boolean> = (given) => oneOf("true", "false")(given) === "true";

export const address: Reader<string> = (given) =>
  matching(/^0x[0-9a-f]{40}$/, "an address: 0x and 40 hex digits")(given.toLowerCase());

export function url(...schemes: string[]): Reader<string> {
  return (given) => {
    if (URL.canParse(given) && schemes.includes(new URL(given).protocol.slice(0, -1))) return given;
    throw new UsageError(`must be a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(" or ")}`);
  };
}

const MILLISECONDS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** In milliseconds. */
export const duration: Reader<number> = (given) => {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/.exec(given) ?? [];
  const value = Math.round(Number(amount) * (MILLISECONDS[unit] ?? NaN));
  if (!(value > 0)) throw new UsageError("must be a time above zero with its unit, such as 500ms, 30s, 10m, 2h or 7d");
  return value;
};

/** A price in gwei, as wei. */
export const gwei: Reader<bigint> = (given) => {
  const [, whole, fraction = ""] = /^(\d+)(?:\.(\d{1,9}))?$/.exec(given) ?? [];
  if (whole === undefined) throw new UsageError("must be a number of gwei, such as 50 or 0.05");
  return BigInt(whole + fraction.padEnd(9, "0"));
};

/** Comma-separated in the environment; a list in the settings file. */
export function list<Value>(read: Reader<Value>): Reader<Value[]> {
  return (given) =>
    given
      .split(",")
      .map((item) => item.trim())
      .filter((item) => item !== "")
      .map((item) => read(item));
}

/** NAME=VALUE, comma-separated, in the environment; a map in the settings file. A name may come more than once. */
export function pairs<Value>(read: Reader<Value>): Reader<[string, Value][]> {
  return list((item) => {
    const at = item.indexOf("=");
    if (at < 1) throw new UsageError("must be a list of NAME=VALUE");
    return [item.slice(0, at).trim(), read(item.slice(at + 1).trim())];
  });
}
