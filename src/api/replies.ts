// The JSON Schemas of replies that several routes give. Their types are in src/sdk/client/api-types.ts.
import { ENDED_STATES, OPEN_STATES } from "../store/schema.js";
import { ADDRESS, FLAG, HASH, ID, listOf, object, oneOf, orNull, OUTCOME, TEXT, TIME, WHOLE } from "./schemas.js";

export const PROBLEMS = listOf(object({ line: WHOLE, column: WHOLE, field: TEXT, message: TEXT }));
export const PROBLEM = object({ type: TEXT, title: TEXT, status: WHOLE, detail: TEXT }, { problems: PROBLEMS });
export const INPUT = listOf(object({ name: TEXT, type: TEXT }));
export const RANKING = oneOf("lowest", "total");
export const SCORE = object({ value: { type: "number" }, ranking: RANKING, unit: TEXT });

export const REQUEST_FIELDS = {
  requestId: HASH,
  kind: oneOf("validation", "functions"),
  state: oneOf(...OPEN_STATES, ...ENDED_STATES),
  outcome: orNull(OUTCOME),
  reason: orNull(TEXT),
  transaction: orNull(HASH),
  paid: orNull(FLAG),
  unpaidReason: orNull(TEXT),
  paidTransaction: orNull(HASH),
  organization: orNull(ID),
  validationId: orNull(ID),
  subscription: orNull(ID),
  claimer: ADDRESS,
  configHash: orNull(HASH),
  validator: orNull(TEXT),
  attempts: WHOLE,
  score: orNull(SCORE),
  answer: orNull(TEXT),
  blockNumber: WHOLE,
  requestTransaction: HASH,
  requestedAt: TIME,
  expiresAt: TIME,
  endedAt: orNull(TIME),
};

export const timeOf = (ms: number): string => new Date(ms).toISOString();
