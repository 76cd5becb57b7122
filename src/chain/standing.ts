import { RpcError, type RpcErrorKind } from "./types.js";

/** How a provider has behaved lately. Times are those of `performance.now()`. */
export interface Standing {
  /** Failures in a row. */
  failures: number;
  failedAt: number;
  coolsUntil: number;
  distrustedUntil: number;
}

const FIRST_COOL_DOWN_MS = 1000;
const LONGEST_COOL_DOWN_MS = 30_000;
const LONGEST_RETRY_AFTER_MS = 600_000;

export function coolDownMs(failures: number, retryAfterMs = 0): number {
  const backoff = Math.min(FIRST_COOL_DOWN_MS * 2 ** (failures - 1), LONGEST_COOL_DOWN_MS);
  return Math.max(backoff, Math.min(retryAfterMs, LONGEST_RETRY_AFTER_MS));
}

/** Whom to ask, in order. When all are cooling, only the one that is due first, so that the call ends promptly. */
export function orderToAsk<Member extends Standing>(members: Member[], now: number): Member[] {
  const ready = members.filter((member) => member.coolsUntil <= now);
  if (ready.length === 0) return members.toSorted((a, b) => a.coolsUntil - b.coolsUntil).slice(0, 1);
  const distrust = (member: Member) => Math.max(member.distrustedUntil, now);
  return ready.sort((a, b) => distrust(a) - distrust(b));
}

/** The kinds that say more about the provider than about the call, the most telling first. */
const PROVIDER_FAULTS: RpcErrorKind[] = ["lag", "rate-limit", "outage", "unknown", "unsupported"];

export function anotherMayAnswer(kind: RpcErrorKind): boolean {
  return PROVIDER_FAULTS.includes(kind);
}

/** One error for the failures of several providers. */
export function combine(errors: RpcError[], sending: boolean): RpcError {
  // A send that one provider left unanswered may have gone through, whatever the others say.
  const rank = ({ kind }: RpcError) => (sending && kind === "outage" ? -1 : PROVIDER_FAULTS.indexOf(kind));
  const [first] = errors.toSorted((a, b) => rank(a) - rank(b));
  if (first === undefined) return new RpcError("outage", "There is no provider. Set ORACLE_RPC_URL.");
  const timedOut = errors.some((error) => error.more.timedOut);
  const message = errors.map((error) => error.message).join("; ");
  return new RpcError(first.kind, message, undefined, { ...first.more, timedOut });
}
