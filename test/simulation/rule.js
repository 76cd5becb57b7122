import { chanceOf, CLAIMERS } from "./plan.js";

export const FEW_PLACES = 2;
export const holdsTokens = (claimer) => CLAIMERS.indexOf(claimer) % 2 === 0;

function apiOutcome(seed, requestId) {
  const drawn = chanceOf("outcome", seed, requestId);
  return drawn < 0.5 ? "pass" : drawn < 0.85 ? "fail" : "error";
}

/** What must become of a request. It is worked out from the seed and the chain, never from the service. */
export function outcomeByRule({ seed, servesAll }, { challenge, claimer, requestId }) {
  if (challenge === "otherOrganization" && !servesAll) return "pending";
  if (challenge === "notBegun") return "fail";
  if (challenge === "holding") return holdsTokens(claimer) ? "pass" : "fail";
  return apiOutcome(seed, requestId);
}

const ANSWERS = {
  pass: { json: { km: 120 } },
  fail: { json: { km: 3 } },
  // Longer than any request is tried, so the error does not depend on how fast the machine is.
  error: { status: 429, headers: { "retry-after": "86400" } },
};
const FAULTS = [
  { status: 500, json: { km: 0 } },
  { status: 503, json: { km: 120 } },
  { status: 429, headers: { "retry-after": "1" } },
  { body: "<html>Try again</html>" },
  { body: '{"km": 1' },
  "reset",
];

/** An API that fails a request's first calls, some of the time. `answers` counts its final ones, by request. */
export function createApi(seed) {
  const calls = new Map();
  const answers = new Map();
  function answer({ headers: { "idempotency-key": requestId } }) {
    const call = calls.get(requestId) ?? 0;
    calls.set(requestId, call + 1);
    const draw = (name) => chanceOf(name, seed, requestId, call);
    if (call < 2 && draw("fails") < 0.25) return FAULTS[Math.floor(draw("how") * FAULTS.length)];
    answers.set(requestId, (answers.get(requestId) ?? 0) + 1);
    return { ...ANSWERS[apiOutcome(seed, requestId)], delayMs: draw("slow") < 0.2 ? 300 : 0 };
  }
  return { answer, answers };
}
