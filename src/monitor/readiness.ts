import { formatEther } from "ethers";
import type { SenderNote, WatcherNote } from "../store/notes.js";

export interface SenderFacts {
  address: string;
  /** Undefined until it has been read. */
  balance: bigint | undefined;
  /** What the transaction for one pass may cost. */
  needed: bigint;
  problem: SenderNote["problem"] | "failing";
}

export interface Facts {
  storeFailure: string | undefined;
  watcher: WatcherNote | undefined;
  senders: SenderFacts[];
  /** Why our signatures cannot settle anything, if they cannot. */
  signingProblem: string | undefined;
}

const FAILING_FOR_MS = 10_000;
const STALE_AFTER_MS = 25_000;

const seconds = (ms: number) => `${Math.round(ms / 1000)} s`;

function watcherReason(watcher: WatcherNote | undefined, now: number, pollMs: number): string | undefined {
  if (!watcher) return "the watcher has not read the chain yet";
  const { reachedMs, caughtUpMs, failure, head, cursor, missing, missingSinceMs } = watcher;
  const cause = failure === null ? "" : `: ${failure}`;
  if (now - reachedMs > (failure === null ? STALE_AFTER_MS + pollMs : FAILING_FOR_MS)) {
    return `the chain has been out of reach for ${seconds(now - reachedMs)}${cause}`;
  }
  if (now - caughtUpMs > STALE_AFTER_MS + pollMs) return `the watcher lags, at block ${cursor} of ${head}${cause}`;
  if (missingSinceMs !== null && now - missingSinceMs > STALE_AFTER_MS) {
    return `no provider shows the logs of ${missing} requests that the contract has counted: add another provider`;
  }
  return undefined;
}

function senderReason({ address, balance, needed, problem }: SenderFacts): string | undefined {
  if (problem === "fee-cap") return `gas costs more than ORACLE_MAX_FEE_GWEI lets ${address} offer`;
  if (problem === "refused") return `no provider takes the transactions of ${address}: the log says why`;
  if (problem === "failing") return `sending from ${address} keeps failing: the log says why`;
  if (balance === undefined) return `the balance of ${address} has not been read yet`;
  if (problem !== "funds" && balance >= needed && balance > 0n) return undefined;
  return `the wallet ${address} cannot pay for gas with ${formatEther(balance)}: send it more`;
}

/** Why the node cannot do its job. `pollMs` is the operator's own poll interval, which is not counted as lag. */
export function reasonsNotReady(
  { storeFailure, watcher, senders, signingProblem }: Facts,
  now: number,
  pollMs = 0,
): string[] {
  // The watcher's note is in the store, so while that fails the note tells nothing.
  const first =
    storeFailure === undefined ? watcherReason(watcher, now, pollMs) : `the store cannot be written: ${storeFailure}`;
  return [first, signingProblem, ...senders.map(senderReason)].filter((reason) => reason !== undefined);
}
