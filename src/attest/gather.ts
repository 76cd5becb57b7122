import type { RequestKind } from "../chain/kind.js";
import type { Signers } from "../chain/oracle.js";
import type { Key } from "../keys/key.js";
import type { JudgedRequest } from "../store/results.js";

export interface Gathered {
  /** The results that enough signers have signed as one list. */
  signed: JudgedRequest[];
  /** In ascending order of their signers' addresses. */
  signatures: string[];
  /** Results to offer again no sooner than `dueMs`. Any that are in neither list are offered again at once. */
  postponed: { requests: JudgedRequest[]; dueMs: number }[];
}

/** Gets the signatures that the contract wants, for as many of `requests` as it can. */
export type Gather = (kind: RequestKind, requests: JudgedRequest[], signers: Signers) => Promise<Gathered>;

/** Where one signature is enough. */
export function gatherAlone(key: Key): Gather {
  return async (kind, requests) => {
    return { signed: requests, signatures: [await key.sign(kind.signable(requests))], postponed: [] };
  };
}
