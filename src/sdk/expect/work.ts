import { lastingError, VerdictError } from "../verdict.js";

const MOST_STEPS = 2_000_000;

/** Counts steps, each about one value visited, and ends in an `error` past the limit. */
export type Spend = (steps: number) => void;

/** Steps and not time, so that every node stops at the same place. */
export function createWorkLimit(): Spend {
  let left = MOST_STEPS;
  return (steps) => {
    left -= steps;
    if (left < 0) throw tooMuchWork();
  };
}

export function tooMuchWork(): VerdictError {
  const reason = "the data is too large or too deep for these tests: narrow their paths, or send less data";
  return lastingError(reason);
}
