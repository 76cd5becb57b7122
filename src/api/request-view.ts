import type { RequestInfo, RequestWithEvidence } from "../sdk/client/api-types.js";
import { explainRevert } from "../sdk/client/reverts.js";
import { outcomeOf } from "../store/request-lists.js";
import type { StoredRequest } from "../store/schema.js";
import { timeOf } from "./replies.js";

const UNSETTLED: Partial<Record<StoredRequest["state"], string>> = {
  expired: "it expired before a result was on chain, and the claimer may ask again",
  superseded: "it ended before this node saw how, and the claimer has asked again since",
  dropped: "a reorg took it off the chain",
};

function reasonOf({ state, outcome, settledOutcome, reason }: StoredRequest): string | null {
  if (settledOutcome !== null && settledOutcome !== outcome) {
    return `other signers settled it${outcome === null ? "" : `, and this node's verdict was ${outcome}`}`;
  }
  const ended = UNSETTLED[state];
  // What kept it from a verdict is likely why it expired.
  if (ended) return state === "expired" && outcome === null && reason ? `${ended} (${reason})` : ended;
  return reason;
}

function paymentOf(request: StoredRequest): Pick<RequestInfo, "paid" | "unpaidReason" | "paidTransaction"> {
  const { settledOutcome, delivery, deliveryFailure, deliveredTransaction, settledTransaction } = request;
  if (settledOutcome !== "pass") return { paid: null, unpaidReason: null, paidTransaction: null };
  if (delivery === "failed" || delivery === "abandoned") {
    return { paid: false, unpaidReason: explainRevert(deliveryFailure ?? "0x").message, paidTransaction: null };
  }
  return { paid: true, unpaidReason: null, paidTransaction: deliveredTransaction ?? settledTransaction };
}

/** What anyone may know of a request. */
export function publicView(request: StoredRequest): RequestInfo {
  const { requestId, kind, state, lane, validationId, claimer, configHash, validator, attempts, blockNumber } = request;
  const { score: value, ranking, unit, endedMs } = request;
  const outcome = outcomeOf(request);
  const ours = outcome !== null && outcome === request.outcome;
  return {
    requestId,
    kind,
    state,
    outcome,
    reason: reasonOf(request),
    transaction: request.settledTransaction,
    ...paymentOf(request),
    organization: kind === "validation" ? lane : null,
    subscription: kind === "functions" ? lane.slice(lane.indexOf(":") + 1) : null,
    validationId,
    claimer,
    configHash,
    validator,
    attempts,
    blockNumber,
    score: ours && value !== null && ranking !== null ? { value, ranking, unit: unit ?? "" } : null,
    answer: ours && state === "settled" ? request.answer : null,
    requestTransaction: request.transactionHash,
    requestedAt: timeOf(request.requestedAt * 1000),
    expiresAt: timeOf(request.expiresAt * 1000),
    endedAt: endedMs === null ? null : timeOf(endedMs),
  };
}

export function adminView(request: StoredRequest): RequestWithEvidence {
  const evidence = JSON.parse(request.evidence ?? "null") as RequestWithEvidence["evidence"];
  return { ...publicView(request), evidence, input: request.input };
}
