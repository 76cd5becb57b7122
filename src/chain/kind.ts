import type { Signable } from "../keys/key.js";
import type { BlockHeader, Log } from "../sdk/chain-reader.js";
import type { Outcome } from "../sdk/verdict.js";

export type KindName = "validation" | "functions";

/** What names a request to its contract. */
export interface RequestKey {
  requestId: string;
  /** In decimal; null for a Functions request. */
  validationId: string | null;
  /** Who asked: the claimer, or a Functions consumer. */
  claimer: string;
  /** JSON that only the request's kind reads. */
  details: string | null;
}

/** A request as the chain tells of it. */
export interface ChainRequest extends RequestKey {
  kind: KindName;
  /** Counts from 1 on its contract, without gaps. */
  sequence: number;
  /** Whose work it is, for fairness and budgets: an organization's id, or `subscription:ID`. */
  lane: string;
  configHash: string | null;
  input: string;
  blockNumber: number;
  blockHash: string;
  transactionHash: string;
  /** The chain's time, in seconds. */
  requestedAt: number;
  expiresAt: number;
}

/** What is signed. Two nodes agree when `outcome` and `answer` are the same. */
export interface Result extends RequestKey {
  outcome: Outcome;
  /** The bytes that go on chain with the outcome, where the kind has any. */
  answer: string | null;
}

export interface Settlement {
  requestId: string;
  outcome: Outcome;
  /** Why the callback failed, as its revert data; null when it did not. */
  deliveryFailure: string | null;
  blockNumber: number;
  /** Null when the settlement is known from the contract's state and not from a log. */
  transactionHash: string | null;
}

export interface Binding {
  validationId: string;
  organization: string;
  configHash: string;
  blockNumber: number;
  logIndex: number;
}

/** What a range of logs tells. */
export interface ChainNews {
  requests: ChainRequest[];
  settlements: Settlement[];
  /** Passes whose callback had failed, and that were then delivered. */
  deliveries: { validationId: string; claimer: string; blockNumber: number; transactionHash: string }[];
  bindings: Binding[];
  signersChanged: boolean;
}

/** Where the contract says that a request stands. `superseded`: it has ended, and the contract no longer knows how. */
export type Standing = "pending" | "expired" | "superseded" | Outcome | "undelivered";

/** By the contracts' `Status`. */
export const STANDINGS: Standing[] = ["superseded", "pass", "fail", "error", "pending", "expired", "undelivered"];

/** All that the four stages know of a contract that takes requests. */
export interface RequestKind {
  name: KindName;
  /** In lower case. */
  address: string;
  /** The chain's time when the contract was deployed, in seconds. */
  deployedAt: number;
  /** Whether the operator pays for results. Only then do the list of organizations and the budgets apply. */
  operatorPays: boolean;
  /** How many requests had been made by a block. */
  count(block: BlockHeader): Promise<number>;
  /** Reads this contract's logs. What they leave out is read at the block `head`. */
  decode(logs: Log[], head: BlockHeader): Promise<ChainNews>;
  standings(requests: RequestKey[], block: BlockHeader): Promise<Standing[]>;
  /** Drops what was cached of the chain, after a reorg. */
  forget(): void;
  signable(results: Result[]): Signable;
  /** The calldata that settles `results`. Signatures are in ascending order of their signers' addresses. */
  encodeSubmit(results: Result[], signatures: string[]): string;
  /** The most that one result adds to a transaction, its calldata's gas and its callback's whole allowance included. */
  weigh(result: Result): { gas: number; bytes: number };
  /** Those of `results` that must not be sent now. They are offered again after a while. It never rejects. */
  mustWait?<Due extends Result>(results: Due[]): Promise<Due[]>;
}

export type Kinds = ReadonlyMap<KindName, RequestKind>;

/** One call that tells whether there is anything new: the latest block's time, and its counts of requests by contract. */
export type Pulse = () => Promise<{ time: number; requests: Record<string, number>; bindings: number }>;
