import { decimalOf } from "../text/number.js";
import { lastingError } from "./verdict.js";

const AMOUNT = /^\d{1,78}(\.\d{1,78})?$/;

/** The formats that a validator's schema may name. `wanted` completes "must be …". */
export const FORMATS: Record<string, { test(text: string): boolean; wanted: string }> = {
  address: { test: (text) => /^0x[0-9a-fA-F]{40}$/.test(text), wanted: "an address: 0x and 40 hex digits" },
  hex: {
    test: (text) => text.length % 2 === 0 && /^0x[0-9a-fA-F]*$/.test(text),
    wanted: "bytes in hex: 0x and an even number of hex digits",
  },
  bytes32: { test: (text) => /^0x[0-9a-fA-F]{64}$/.test(text), wanted: "32 bytes in hex: 0x and 64 hex digits" },
  uint: {
    test: (text) => /^(\d{1,78}|0x[0-9a-fA-F]{1,64})$/.test(text) && BigInt(text) < 2n ** 256n,
    wanted: "a whole number from 0 to 2^256 - 1",
  },
  amount: { test: (text) => AMOUNT.test(text), wanted: "an amount such as 100 or 0.5, with no unit" },
};

/** An amount in whole coins or tokens, as a count of their smallest unit. It never rounds: it ends in an `error`. */
export function parseAmount(value: string | number | bigint, decimals: number | bigint = 18): bigint {
  const text = typeof value === "number" ? decimalOf(value) : value.toString();
  if (!AMOUNT.test(text)) throw lastingError(`${text} is not an amount such as 100 or 0.5`);
  const [whole = "", written = ""] = text.split(".");
  const fraction = written.replace(/0+$/, "");
  if (fraction.length > decimals) throw lastingError(`the amount ${text} has more than ${decimals} decimal places`);
  return BigInt(whole + fraction.padEnd(Number(decimals), "0"));
}
