import type { Generated, Selectable } from "kysely";
import type { Binding, ChainRequest } from "../chain/kind.js";
import type { Outcome } from "../sdk/verdict.js";

// Times named `…Ms` are this machine's, in milliseconds. `requestedAt` and `expiresAt` are the chain's, in seconds.

/**
 * seen ─▶ judging ─▶ judged ─▶ batched ─▶ settled. `held` waits beside that way for a budget, or to be served.
 * A request that a reorg or a lost transaction throws back starts again at `seen`, and keeps its verdict.
 */
export const OPEN_STATES = ["seen", "judging", "held", "judged", "batched"] as const;
/** `superseded`: it ended unseen, and its claimer has asked again. `dropped`: a reorg took it off the chain. */
export const ENDED_STATES = ["settled", "expired", "superseded", "dropped"] as const;
export type RequestState = (typeof OPEN_STATES)[number] | (typeof ENDED_STATES)[number];

export interface RequestsTable extends ChainRequest {
  id: Generated<number>;
  state: RequestState;
  seenMs: number;
  /** Not before this is it judged, sent or delivered again. */
  dueMs: number;

  attempts: Generated<number>;
  firstAttemptMs: number | null;
  /** Our verdict. While it is null, `reason` and `evidence` are those of the last attempt. */
  outcome: Outcome | null;
  answer: string | null;
  validator: string | null;
  reason: string | null;
  evidence: string | null;
  judgedMs: number | null;
  /** The request's block when it was judged, and whether the verdict rests on that block (1) or not (0). */
  judgedBlockHash: string | null;
  readChain: number | null;

  /** A pass's score. `board` is the name that the validator gave, or else `instance:ID`. */
  board: string | null;
  entrant: string | null;
  score: number | null;
  ranking: "lowest" | "total" | null;
  unit: string | null;

  batchId: number | null;
  /** How many batches it has been in. */
  sends: Generated<number>;

  /** The outcome on chain. Other signers may have settled it, so it need not be ours. */
  settledOutcome: Outcome | null;
  settledTransaction: string | null;
  endedBlock: number | null;
  endedMs: number | null;

  /** Of a callback that failed: `failed` while we try again, `abandoned` once we have stopped. Otherwise null. */
  delivery: "failed" | "abandoned" | "delivered" | null;
  /** The callback's revert data. */
  deliveryFailure: string | null;
  deliveryAttempts: Generated<number>;
  deliveredBlock: number | null;
  deliveredTransaction: string | null;
}

/** One call to make on chain. It is deleted once it is final. */
export interface BatchesTable {
  id: Generated<number>;
  state: "signed" | "sent" | "mined";
  recipient: string;
  data: string;
  gas: number;
  /** JSON: the gas charged to each lane's budget, on `day`. */
  charges: string;
  day: number;
  sender: string | null;
  nonce: number | null;
  minedBlock: number | null;
}

/** A signed attempt at a batch. Fees are in wei, in decimal. */
export interface TransactionsTable {
  hash: string;
  batchId: number;
  attempt: number;
  raw: string;
  tip: string;
  cap: string;
}

export interface CheckpointsTable {
  ordinal: number;
  blockNumber: number;
  blockHash: string;
  /** JSON: for each contract, which requests had been read by this block. */
  tallies: string;
}

export interface Schema {
  requests: RequestsTable;
  batches: BatchesTable;
  transactions: TransactionsTable;
  checkpoints: CheckpointsTable;
  bindings: Binding;
  /** `day` counts from 1970, in UTC. */
  spending: { day: number; lane: string; gas: number };
  /** What one part of the service tells the others, as JSON. */
  notes: { name: string; value: string; writtenMs: number };
}

export type StoredRequest = Selectable<RequestsTable>;
