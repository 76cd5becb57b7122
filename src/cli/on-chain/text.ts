import { formatUnits } from "ethers";
import type { Token } from "../../sdk/client/token.js";

/** Someone's text on one line, with nothing in it that a terminal would obey. */
export function plain(text: string, length = 500): string {
  return text.slice(0, length).replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]+/gu, " ");
}

/** Names and values, in two columns. */
export function table(rows: Record<string, string | number | bigint>): string {
  const width = Math.max(...Object.keys(rows).map((name) => name.length)) + 2;
  return Object.entries(rows)
    .map(([name, value]) => `${name.padEnd(width)}${value}`)
    .join("\n");
}

const decimal = (units: bigint, decimals: number) =>
  // ethers takes no more than 80 decimals, and a token may name up to 255.
  decimals > 80 ? `${units}e-${decimals}` : formatUnits(units, decimals).replace(/\.0$/, "");

export const formatCoins = (wei: bigint) => `${decimal(wei, 18)} of the native coin`;

export function formatTokens(units: bigint, { symbol, decimals }: Token): string {
  return `${decimal(units, decimals ?? 0)} ${plain(symbol ?? "tokens", 32)}`;
}
