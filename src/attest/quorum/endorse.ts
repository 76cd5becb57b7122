import { keccak } from "../../chain/keccak.js";
import type { Kinds } from "../../chain/kind.js";
import type { Database } from "../../store/database.js";
import { listOwnResults, type OwnResult } from "../../store/endorsing.js";
import { setAside } from "../../store/results.js";
import { createFirstTime, type QuorumContext } from "./context.js";
import { type Endorsement, readProposal, type Stance, toProposed } from "./messages.js";

const CLOCK_TOLERANCE_MS = 300_000;

export type Answer = { body: Buffer; signature: string } | { status: 400 | 401; refusal: string };

/** Answers a peer's proposal. It signs only the outcomes that this node reached itself. */
export function createEndorser(context: QuorumContext, db: Database, kinds: Kinds) {
  const { key, seal, turnMs } = context;
  const isNew = createFirstTime();

  return async function endorse(bytes: Buffer, signature: unknown): Promise<Answer> {
    const peer = seal.signerOf(bytes, signature);
    if (!context.isPeer(peer))
      return { status: 401, refusal: "The message is not signed by another of this contract's signers." };
    const proposal = readProposal(bytes);
    const kind = proposal && kinds.get(proposal.kind);
    if (!proposal || !kind) return { status: 400, refusal: "This is no proposal of a kind that this node serves." };
    if (Math.abs(Date.now() - proposal.time) > CLOCK_TOLERANCE_MS) {
      return { status: 401, refusal: "The message is over five minutes old or ahead. Set both nodes' clocks." };
    }

    const ids = proposal.results.map(({ requestId }) => requestId);
    const own = new Map((await listOwnResults(db, kind.name, ids)).map((result) => [result.requestId, result]));
    const agreed: OwnResult[] = [];
    const stances = proposal.results.map(({ requestId, outcome, answerHash }): Stance => {
      const result = own.get(requestId);
      if (!result) return "unknown";
      if (result.outcome === outcome && toProposed(result).answerHash === answerHash) {
        agreed.push(result);
        return "agree";
      }
      context.noteDisagreement(requestId, peer);
      return "differ";
    });

    // The peer is about to send these. Each peer is waited for once, so one that never sends holds up little.
    const yielded = agreed.filter(({ requestId }) => isNew(requestId + peer)).map(({ id }) => id);
    await setAside(db, yielded, { dueMs: Date.now() + turnMs * (1 + Math.random() / 2) });
    const endorsement: Endorsement = {
      proposal: keccak(bytes),
      stances,
      signature: agreed.length > 0 ? await key.sign(kind.signable(agreed)) : null,
    };
    const body = Buffer.from(JSON.stringify(endorsement));
    return { body, signature: await seal.sign(body) };
  };
}
