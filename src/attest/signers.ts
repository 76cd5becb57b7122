import type { Oracle, Signers } from "../chain/oracle.js";
import type { Database } from "../store/database.js";

/** A change is announced by its log. This is for a log that a provider left out. */
const FRESH_MS = 300_000;
/** While we are no signer, it is worth asking often. */
const FRESH_WHILE_OUT_MS = 20_000;

export interface SignerSet {
  current(): Promise<Signers>;
}

/** The contract's signers and threshold. */
export function createSignerSet(db: Database, oracle: Oracle, own: string): SignerSet {
  let known: { signers: Signers; staleMs: number } | undefined;
  let changes = 0;
  db.onWake("signers", () => ((known = undefined), changes++));
  return {
    async current() {
      if (known && Date.now() < known.staleMs) return known.signers;
      const before = changes;
      const signers = await oracle.signers();
      const freshMs = signers.addresses.includes(own) ? FRESH_MS : FRESH_WHILE_OUT_MS;
      if (changes === before) known = { signers, staleMs: Date.now() + freshMs };
      return signers;
    },
  };
}
