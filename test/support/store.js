import { createLog } from "#src/log.js";
import { admit, listSeen } from "#src/store/admission.js";
import { recordNews } from "#src/store/news.js";
import { listJudged, saveSignedBatch } from "#src/store/results.js";
import { listToJudge, saveJudgements } from "#src/store/verdicts.js";

export const silent = createLog("silent");

const hex = (number, digits = 64) => `0x${number.toString(16).padStart(digits, "0")}`;
let sequence = 0;

/** A request as the chain would tell of it. */
export function newRequest(changes = {}) {
  const { blockNumber = 10 } = changes;
  sequence++;
  return {
    kind: "validation",
    sequence,
    requestId: hex(sequence),
    lane: "0",
    validationId: "0",
    claimer: hex(sequence, 40),
    configHash: hex(1),
    input: "0x",
    details: null,
    blockNumber,
    blockHash: hex(blockNumber),
    transactionHash: hex(sequence),
    requestedAt: 1000,
    expiresAt: 2000,
    ...changes,
  };
}
export const newRequests = (count, changes) => Array.from({ length: count }, () => newRequest(changes));

export const checkpointAt = (blockNumber) => ({
  ordinal: blockNumber,
  blockNumber,
  blockHash: hex(blockNumber),
  tallies: {},
});

export const verdictOf = (outcome, changes = {}) => ({
  outcome,
  answer: null,
  validator: "http",
  reason: "the rule is met",
  evidence: '{"km":120}',
  readChain: 0,
  board: null,
  entrant: null,
  score: null,
  ranking: null,
  unit: null,
  ...changes,
});

export const settlementOf = ({ requestId }, changes = {}) => ({
  requestId,
  outcome: "pass",
  deliveryFailure: null,
  blockNumber: 20,
  transactionHash: hex(20),
  ...changes,
});

export const newBatch = (charges = { 0: 1000 }) => ({ recipient: hex(1, 40), data: "0xabcd", gas: 1000, charges });

/** Stores news as the watcher does. */
export function tell(db, news, block = 10) {
  const nothing = { requests: [], settlements: [], deliveries: [], bindings: [], signersChanged: false };
  return recordNews(db, [{ ...nothing, ...news }], checkpointAt(block));
}

/** Lets on every request that was seen. */
export async function letOn(db, standing = "pending", block = 15) {
  for (let seen; (seen = await listSeen(db, ["validation"], block, 500)).length > 0;) {
    await admit(
      db,
      seen.map((request) => ({ ...request, standing })),
      block,
    );
  }
}

/** Takes new requests of lane 0 through the stages as far as `state`, and gives them as that stage listed them. */
export async function bringTo(db, state, requests, verdict = verdictOf("pass")) {
  await tell(db, { requests });
  await letOn(db);
  const judging = await listToJudge(db, "0", requests.length);
  if (state === "judging") return judging;
  await saveJudgements(
    db,
    judging.map((request) => ({ request, next: "judged", verdict })),
  );
  const judged = await listJudged(db, ["validation"], requests.length);
  if (state === "batched") await saveSignedBatch(db, newBatch(), judged);
  return judged;
}
