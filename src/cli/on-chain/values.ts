import { messageOf, UsageError } from "../../errors.js";
import { duration, type Reader } from "../../settings/setting.js";

/** Reads an argument as a setting is read. The error names the argument and never quotes it: it may hold a key. */
export function readArgument<Value>(name: string, text: string, read: Reader<Value>): Value {
  try {
    return read(text.trim());
  } catch (error) {
    throw new UsageError(`${name} ${messageOf(error)}.`);
  }
}

export const id: Reader<bigint> = (text) => {
  if (!/^\d{1,77}$/.test(text)) throw new UsageError("must be an id in decimal, such as 0");
  return BigInt(text);
};

export const seconds: Reader<number> = (text) => Math.ceil(duration(text) / 1000);

/** Whole coins or tokens, as a count of their smallest unit. It never rounds. */
export function amount(decimals: number): Reader<bigint> {
  return (text) => {
    const [, whole, written = ""] = /^(\d{1,78})(?:\.(\d{1,78}))?$/.exec(text) ?? [];
    if (whole === undefined) throw new UsageError("must be an amount such as 100 or 0.5, with no unit and no commas");
    const fraction = written.replace(/0+$/, "");
    if (fraction.length > decimals) throw new UsageError(`may have at most ${decimals} decimal places`);
    return BigInt(whole + fraction.padEnd(decimals, "0"));
  };
}

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(Z|[+-]\d\d:\d\d))?$/;

/**
 * Seconds since 1970, from a duration counted from `from`, a time with its zone, or a day in UTC, which is taken at
 * `timeOfDay`. A time without a zone is refused: a period cannot be changed once it is on chain.
 */
export function time(from: number, timeOfDay: string): Reader<number> {
  return (text) => {
    if (/^[\d.]+ ?[a-z]+$/.test(text)) return from + seconds(text);
    const [, day, clock = timeOfDay, zone = "Z"] = TIME.exec(text) ?? [];
    const ms = Date.parse(`${day}T${clock}${zone}`);
    // Date.parse takes 30 February for a day in March.
    if (ms >= 0 && new Date(`${day}T00:00Z`).toISOString().startsWith(`${day}`)) return ms / 1000;
    throw new UsageError("must be a day (2030-03-31), a time with its zone (2030-03-31T18:00Z) or a duration (30d)");
  };
}
