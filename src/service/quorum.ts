import { Router } from "express";
import { type Gather, gatherAlone } from "../attest/gather.js";
import type { SignerSet } from "../attest/signers.js";
import type { Kinds } from "../chain/kind.js";
import type { Parts } from "./parts.js";

/** How this node gets signatures, and the routes by which its peers get its own. */
export function joinQuorum({ keys }: Parts & { kinds: Kinds; signerSet: SignerSet }): {
  gather: Gather;
  routes: Router;
} {
  return { gather: gatherAlone(keys.signer), routes: Router() };
}
