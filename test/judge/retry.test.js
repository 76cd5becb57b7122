import { nextAttemptAt } from "#src/judge/retry.js";
import { error, fail, pass } from "#src/sdk/verdict.js";

const MINUTE = 60_000;
const history = (more) => ({ attempts: 0, firstAttemptMs: 0, requestedAt: 0, expiresAt: 86_400, ...more });

test.each([[pass()], [fail("no")], [error("no", {}, { retry: false })]])("lets %j stand", (verdict) => {
  expect(nextAttemptAt(verdict, history(), MINUTE, 0)).toBeUndefined();
});

test("waits longer after each attempt, with jitter, and half a minute at most", () => {
  const waits = (attempts) =>
    Array.from({ length: 50 }, () => nextAttemptAt(error("down"), history({ attempts }), MINUTE, 0));
  expect(Math.max(...waits(0))).toBeLessThan(Math.min(...waits(2)));
  expect(new Set(waits(2)).size).toBeGreaterThan(1);
  expect(Math.max(...waits(40))).toBeLessThanOrEqual(30_000);
});

test("never asks sooner than the API allowed, and gives up when that is too late", () => {
  const limited = (retryAfterMs) => error("429", {}, { retryAfterMs });
  expect(nextAttemptAt(limited(20_000), history(), MINUTE, 1000)).toBe(21_000);
  expect(nextAttemptAt(limited(2 * MINUTE), history(), MINUTE, 1000)).toBeUndefined();
});

test("makes a last attempt at the deadline, and none after it", () => {
  expect(nextAttemptAt(error("down"), history({ attempts: 9 }), MINUTE, MINUTE - 1)).toBe(MINUTE);
  expect(nextAttemptAt(error("down"), history({ attempts: 10 }), MINUTE, MINUTE)).toBeUndefined();
});

test("gives up in time for the error to land before the request expires", () => {
  expect(nextAttemptAt(error("down"), history({ expiresAt: 60 }), 10 * MINUTE, 30_000)).toBeUndefined();
});
