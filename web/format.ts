import { FIRST_DIRECT_ID, type InstanceInfo, type ListedInstance } from "validator-oracle/client";

const SPANS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
] as const;

export const formatCount = (count: number | bigint) => count.toLocaleString("en");

export const counted = (count: number, noun: string) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

/** Exact, unless `mostDigits` cuts the fraction short. */
export function formatUnits(units: bigint | string, decimals: number, mostDigits = decimals): string {
  const digits = units.toString().padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  const fraction = digits.slice(point, point + mostDigits).replace(/0+$/, "");
  return formatCount(BigInt(digits.slice(0, point))) + (fraction && `.${fraction}`);
}

export function formatTokens(
  units: bigint | string,
  token: { symbol: string | null; decimals: number | null },
): string {
  return `${formatUnits(units, token.decimals ?? 0)} ${token.symbol ?? "tokens"}`;
}

/** In its largest unit, rounded down, so that it never promises more time than there is. */
export function formatSpan(seconds: number): string {
  const [unit, length] = SPANS.find(([, length]) => seconds >= length) ?? SPANS[3];
  return counted(Math.max(0, Math.floor(seconds / length)), unit);
}

export const formatDelay = (ms: number) => (ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`);

/** From ISO 8601 or from the chain's seconds, in the reader's zone. */
export function formatTime(time: string | number): string {
  const date = new Date(typeof time === "number" ? time * 1000 : time);
  return Number.isNaN(date.getTime())
    ? "never"
    : date.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

export const shorten = (hex: string) => `${hex.slice(0, 6)}…${hex.slice(-4)}`;

export const isChallenge = (validationId: string) => BigInt(validationId) < FIRST_DIRECT_ID;

export const nameOf = (validationId: string) =>
  `${isChallenge(validationId) ? "Challenge" : "Instance"} ${validationId}`;

export const titleOf = ({ title, validationId }: ListedInstance) => title ?? nameOf(validationId);

/** Anyone can take any name, so the id is always beside it. */
export function offererOf({ organization, organizationName }: InstanceInfo): string {
  // Isolated, and without direction marks of its own, a name cannot reorder the text after it.
  const name = organizationName?.replace(/\p{Bidi_Control}/gu, "");
  return name ? `\u2068${name}\u2069 (organization\u00a0${organization})` : `Organization ${organization}`;
}

/** A reason or a rule is a clause. One that starts with a name, such as a host's, keeps its case. */
export function asSentence(clause: string): string {
  const text = clause.replace(/^[a-z](?=[a-z]*[ ,])/, (letter) => letter.toUpperCase());
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
