import { Router } from "express";
import { createBodyReader } from "../api/body.js";
import { Refusal } from "../api/problem.js";
import { type Gather, gatherAlone } from "../attest/gather.js";
import { createQuorumContext } from "../attest/quorum/context.js";
import { createEndorser } from "../attest/quorum/endorse.js";
import { gatherFromPeers } from "../attest/quorum/gather.js";
import { MAX_MESSAGE_BYTES, PEER_PATH, SIGNATURE_HEADER } from "../attest/quorum/messages.js";
import type { SignerSet } from "../attest/signers.js";
import type { Kinds } from "../chain/kind.js";
import type { Parts } from "./parts.js";

/** How this node gets signatures, and the route by which its peers get its own. */
export function joinQuorum(parts: Parts & { kinds: Kinds; signerSet: SignerSet }): { gather: Gather; routes: Router } {
  const { settings, chain, db, kinds, signerSet } = parts;
  const key = parts.keys.signer;
  const routes = Router();
  if (settings.peers.length === 0) return { gather: gatherAlone(key), routes };

  const turnMs = settings.turnTime ?? Math.max(3 * chain.blockTimeMs, 3000);
  const context = createQuorumContext({ ...parts, key, turnMs, signers: () => signerSet.current() });
  const endorse = createEndorser(context, db, kinds);
  const readBody = createBodyReader(MAX_MESSAGE_BYTES);
  // It has no rate limit: where callers share an IP address, a stranger could use up the peers' and halt the quorum.
  routes.post(`/${PEER_PATH}`, async (request, response) => {
    const answer = await endorse(await readBody(request, response), request.get(SIGNATURE_HEADER));
    if ("refusal" in answer) throw new Refusal(answer.status, answer.refusal);
    response.set(SIGNATURE_HEADER, answer.signature).type("json").send(answer.body);
  });
  return { gather: gatherFromPeers(context, settings.peers), routes };
}
