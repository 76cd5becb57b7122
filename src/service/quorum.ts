import { raw, Router } from "express";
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
  routes.post(
    `/${PEER_PATH}`,
    raw({ type: () => true, limit: MAX_MESSAGE_BYTES, inflate: false }),
    async (request, response) => {
      const bytes = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
      const answer = await endorse(bytes, request.get(SIGNATURE_HEADER));
      if ("body" in answer) return void response.set(SIGNATURE_HEADER, answer.signature).type("json").send(answer.body);
      const { status, refusal: detail } = answer;
      response
        .status(status)
        .type("application/problem+json")
        .json({ title: "The proposal is refused", status, detail });
    },
  );
  return { gather: gatherFromPeers(context, settings.peers), routes };
}
