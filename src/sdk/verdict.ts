export type Outcome = "pass" | "fail" | "error";

/** What a verdict rests on, shown only to the organization's admins. JSON; a bigint is kept as its decimal string. */
export type Evidence = Record<string, unknown>;

/** A pass's place on a leaderboard. */
export interface Score {
  value: number;
  /** `lowest` ranks entrants by their best value, smallest first; `total` by the sum of their values, largest first. */
  ranking: "lowest" | "total";
  /** What the value counts, such as "gas" or "points". */
  unit: string;
  /** Who is credited; the claimer by default. Rewards always go to the claimer. */
  entrant?: string;
  /** A board that several instances of one organization share; the instance's own by default. */
  board?: string;
}

export interface Verdict {
  outcome: Outcome;
  /** Anyone can read this. It may quote the config and the chain, but never a secret or a value from an API. */
  reason: string;
  evidence: Evidence;
  score?: Score;
  /** On a fail: there was nothing to test (no code, a missing value), so `not` leaves it a fail. */
  noData?: boolean;
  /** On an error: whether another attempt can help. */
  retry?: boolean;
  /** On an error: the least time before the next attempt. */
  retryAfterMs?: number;
}

/** The claimer meets the rule. */
export function pass(evidence: Evidence = {}, more: { reason?: string; score?: Score } = {}): Verdict {
  return { outcome: "pass", evidence, ...more, reason: more.reason ?? "the rule is met" };
}

/** The claimer does not meet the rule. Never for an outage: that is an `error`. */
export function fail(reason: string, evidence: Evidence = {}, more: { noData?: boolean } = {}): Verdict {
  return { outcome: "fail", reason, evidence, ...more };
}

/** We cannot know. The service tries again for a while, unless `retry` is false. */
export function error(
  reason: string,
  evidence: Evidence = {},
  more: { retry?: boolean; retryAfterMs?: number } = {},
): Verdict {
  return { outcome: "error", reason, evidence, ...more, retry: more.retry ?? true };
}

/** Thrown to end a validator with a verdict from deep inside it. */
export class VerdictError extends Error {
  override name = "VerdictError";

  constructor(readonly verdict: Verdict) {
    super(verdict.reason);
  }
}

/** Thrown to end a validator with an `error` that another attempt cannot mend. */
export function lastingError(reason: string, evidence: Evidence = {}): VerdictError {
  return new VerdictError(error(reason, evidence, { retry: false }));
}
