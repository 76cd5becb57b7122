import { Decimal } from "decimal.js";

/** Keeps `1e999999999` from being written out. */
export const MOST_DIGITS = 1000;

/**
 * A written number's value: a double where its shortest form has the same value, and otherwise its decimal string.
 * Undefined when it is not finite, or too long to write out.
 */
export function exactNumber(written: string): number | string | undefined {
  const exponent = Number(/e([-+]?\d+)$/i.exec(written)?.[1] ?? 0);
  if (!/\d/.test(written) || Math.abs(exponent) > MOST_DIGITS || written.length > 2 * MOST_DIGITS) return undefined;
  const exact = new Decimal(written.replace(/^\+/, ""));
  const double = exact.toNumber();
  // Adding zero turns -0 into 0.
  if (exact.equals(double)) return double + 0;
  const digits = exact.toFixed();
  return digits.length > MOST_DIGITS ? undefined : digits;
}

/** A double's shortest form without an exponent. `BigInt(1e23)` would give other digits than were written. */
export function decimalOf(double: number): string {
  return new Decimal(double).toFixed();
}
