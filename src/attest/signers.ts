import type { Oracle, Signers } from "../chain/oracle.js";
import type { Log } from "../log.js";
import { type Running, startLoop } from "../loop.js";
import type { Database } from "../store/database.js";

/** A change is announced by its log. This is for a log that a provider left out. */
const EVERY_MS = 300_000;
const WHILE_UNABLE_MS = 10_000;

export interface SignerSet extends Running {
  current(): Signers;
  /** Why this node cannot settle anything, if it cannot. */
  problem: () => string | undefined;
}

export function signingProblem({ addresses, threshold }: Signers, own: string, peers: number): string | undefined {
  if (!addresses.includes(own)) {
    return (
      `the key of ${own} is not one of the contract's signers (${addresses.join(", ")}): ` +
      "set ORACLE_PRIVATE_KEY to a signer's key, or have the owner run `oracle set-signers`"
    );
  }
  if (threshold > peers + 1) {
    return `the contract wants ${threshold} signatures: name at least ${threshold - 1} of the other signers' nodes in ORACLE_PEERS`;
  }
  return undefined;
}

/** Follows the contract's signers and threshold. */
export function startSignerSet(
  { db, oracle, own, peers, log }: { db: Database; oracle: Oracle; own: string; peers: number; log: Log },
  signers: Signers,
): SignerSet {
  const problem = () => signingProblem(signers, own, peers);
  const loop = startLoop("reading the signers", log, async () => {
    signers = await oracle.signers();
    db.wake("attest");
    return problem() ? WHILE_UNABLE_MS : EVERY_MS;
  });
  const stopListening = db.onWake("signers", loop.wake);
  return {
    current: () => signers,
    problem,
    stop() {
      stopListening();
      return loop.stop();
    },
  };
}
