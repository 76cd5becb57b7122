import { request } from "undici";
import type { RequestKind, Result } from "../../chain/kind.js";
import { messageOf } from "../../errors.js";
import { recoverSigner } from "../../keys/recover.js";
import type { QuorumContext } from "./context.js";
import {
  MAX_MESSAGE_BYTES,
  PEER_PATH,
  type Proposal,
  readEndorsement,
  SIGNATURE_HEADER,
  toProposed,
} from "./messages.js";

/** A peer's signature over those of a proposal's results that it reached too. It has been checked. */
export interface Support<Item> {
  peer: Peer;
  signer: string;
  agreed: Item[];
  signature: string;
}

export interface Sealed<Item> {
  kind: RequestKind;
  results: Item[];
  body: Buffer;
  signature: string;
}

export interface Peer {
  /** Its signer, once it has answered. */
  address: string | undefined;
  /** Its last call failed, so it is asked but not waited for. */
  silent: boolean;
  /** It went back on what it had agreed to, so until this time others are preferred. */
  doubtedUntil: number;
  /** Never rejects. */
  ask<Item extends Result>(proposal: Sealed<Item>): Promise<Support<Item> | undefined>;
}

const TIMEOUT_MS = 5000;

export async function sealProposal<Item extends Result>({ seal }: QuorumContext, kind: RequestKind, results: Item[]) {
  const proposal: Proposal = { kind: kind.name, time: Date.now(), results: results.map(toProposed) };
  const body = Buffer.from(JSON.stringify(proposal));
  return { kind, results, body, signature: await seal.sign(body) } satisfies Sealed<Item>;
}

async function post(url: URL, { body, signature }: Sealed<unknown>): Promise<{ bytes: Buffer; signature: unknown }> {
  const headers = { "content-type": "application/json", [SIGNATURE_HEADER]: signature };
  const reply = await request(url, { method: "POST", headers, body, signal: AbortSignal.timeout(TIMEOUT_MS) });
  let bytes = Buffer.alloc(0);
  for await (const chunk of reply.body) {
    bytes = Buffer.concat([bytes, chunk as Buffer]);
    if (bytes.length > MAX_MESSAGE_BYTES) throw new Error("its reply is too long");
  }
  if (reply.statusCode !== 200) throw new Error(`it answered ${reply.statusCode}: ${bytes.toString().slice(0, 300)}`);
  return { bytes, signature: reply.headers[SIGNATURE_HEADER] };
}

export function createPeer(context: QuorumContext, base: string): Peer {
  const url = new URL(PEER_PATH, base.replace(/\/*$/, "/"));
  const peer: Peer = {
    address: undefined,
    silent: false,
    doubtedUntil: 0,
    async ask(proposal) {
      try {
        const support = await exchange(proposal);
        if (peer.silent) context.log.info({ peer: url.host }, "a peer answers again");
        peer.silent = false;
        return support;
      } catch (error) {
        if (!peer.silent) context.log.warn({ peer: url.host, error: messageOf(error) }, "a peer failed");
        peer.silent = true;
        return undefined;
      } finally {
        context.metrics.peerUp.set({ peer: url.host }, Number(!peer.silent));
      }
    },
  };

  async function exchange<Item extends Result>(proposal: Sealed<Item>): Promise<Support<Item> | undefined> {
    const { kind, results, body } = proposal;
    const reply = await post(url, proposal);
    const signer = context.seal.signerOf(reply.bytes, reply.signature);
    if (!context.isPeer(signer)) throw new Error("its reply is not signed by another of the contract's signers");
    const endorsement = readEndorsement(reply.bytes, body, results.length);
    if (!endorsement) throw new Error("its reply is not to our proposal");
    peer.address = signer;

    const { stances, signature } = endorsement;
    results.forEach(({ requestId }, at) => stances[at] === "differ" && context.noteDisagreement(requestId, signer));
    const agreed = results.filter((_, at) => stances[at] === "agree");
    if (agreed.length === 0) return undefined;
    // One bad signature would revert the whole batch, at our cost.
    if (signature === null || recoverSigner(kind.signable(agreed).digest, signature) !== signer) {
      throw new Error("its signature is not over the results that it agreed to");
    }
    return { peer, signer, agreed, signature };
  }
  return peer;
}
