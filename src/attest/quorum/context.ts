import type { Signers } from "../../chain/oracle.js";
import type { Key } from "../../keys/key.js";
import type { Log } from "../../log.js";
import type { Metrics } from "../../monitor/metrics.js";
import { createSeal } from "./messages.js";

const REMEMBERED = 100_000;

/** Tells whether it is asked about something for the first time, as far as it can remember. */
export function createFirstTime(): (key: string) => boolean {
  const seen = new Set<string>();
  return (key) => {
    if (seen.size >= REMEMBERED) seen.clear();
    return seen.size < seen.add(key).size;
  };
}

interface Dependencies {
  key: Key;
  oracle: { chainId: number; address: string };
  signers: () => Signers;
  /** How long each node has to send before the next does. */
  turnMs: number;
  log: Log;
  metrics: Metrics;
}

/** What asking peers and answering them share. */
export function createQuorumContext(dependencies: Dependencies) {
  const { key, oracle, signers, log, metrics } = dependencies;
  const isNew = createFirstTime();
  return {
    ...dependencies,
    seal: createSeal(key, oracle),
    isPeer: (address: string | undefined): address is string =>
      address !== undefined && address !== key.address && signers().addresses.includes(address),
    noteDisagreement(requestId: string, peer: string): void {
      if (!isNew(requestId + peer)) return;
      metrics.disagreements.inc();
      log.warn({ requestId, peer }, "a peer reached another outcome");
    },
  };
}

export type QuorumContext = ReturnType<typeof createQuorumContext>;
