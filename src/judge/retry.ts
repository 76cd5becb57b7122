import { backoff } from "../backoff.js";
import type { Verdict } from "../sdk/verdict.js";
import type { RequestToJudge } from "../store/verdicts.js";

type History = Pick<RequestToJudge, "attempts" | "requestedAt" | "expiresAt"> & { firstAttemptMs: number };

/** When to try again, or undefined when the verdict stands. */
export function nextAttemptAt(verdict: Verdict, history: History, retryForMs: number, now: number): number | undefined {
  if (verdict.outcome !== "error" || verdict.retry === false) return undefined;
  // An error that lands before the request expires lets the claimer ask again sooner.
  const deadline =
    history.firstAttemptMs + Math.min(retryForMs, ((history.expiresAt - history.requestedAt) * 1000) / 2);
  const allowed = now + Math.ceil(verdict.retryAfterMs ?? 0);
  if (allowed >= deadline) return undefined;
  return Math.ceil(Math.max(allowed, Math.min(deadline, now + backoff(history.attempts + 1, 500, 30_000))));
}
