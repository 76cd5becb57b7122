// What nodes say to each other. A message is JSON, with its sender's signature over the exact bytes in a header.
import { TypedDataEncoder } from "ethers";
import { keccak } from "../../chain/keccak.js";
import type { KindName, Result } from "../../chain/kind.js";
import { isRecord } from "../../json.js";
import type { Key, Signable } from "../../keys/key.js";
import { recoverSigner } from "../../keys/recover.js";

export const PEER_PATH = "peer/v1/sign";
export const SIGNATURE_HEADER = "x-oracle-signature";
export const MAX_MESSAGE_BYTES = 256 * 1024;
const MOST_RESULTS = 1000;

/** A result as it is compared. */
export interface Proposed {
  requestId: string;
  outcome: string;
  answerHash: string | null;
}

export interface Proposal {
  kind: KindName;
  /** When it was made, in milliseconds since 1970. */
  time: number;
  results: Proposed[];
}

export type Stance = "agree" | "differ" | "unknown";

export interface Endorsement {
  /** The hash of the proposal's bytes, so that a reply fits no other. */
  proposal: string;
  stances: Stance[];
  /** Over the results that were agreed to, in the proposal's order; null when there are none. */
  signature: string | null;
}

export function toProposed({ requestId, outcome, answer }: Result): Proposed {
  return { requestId, outcome, answerHash: answer === null ? null : keccak(Buffer.from(answer)) };
}

function parse(bytes: Buffer): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(bytes.toString());
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

export function readProposal(bytes: Buffer): Proposal | undefined {
  const { kind, time, results } = parse(bytes);
  const isProposed = (result: unknown): result is Proposed =>
    isRecord(result) && typeof result.requestId === "string" && /^0x[0-9a-f]{64}$/.test(result.requestId);
  if (typeof kind !== "string" || typeof time !== "number" || !Array.isArray(results)) return undefined;
  if (results.length > MOST_RESULTS || !results.every(isProposed)) return undefined;
  return { kind: kind as KindName, time, results };
}

export function readEndorsement(bytes: Buffer, proposal: Buffer, count: number): Endorsement | undefined {
  const { proposal: hash, stances, signature } = parse(bytes);
  if (hash !== keccak(proposal) || !Array.isArray(stances) || stances.length !== count) return undefined;
  return { proposal: hash, stances: stances as Stance[], signature: typeof signature === "string" ? signature : null };
}

/** Signs and checks messages under a domain of their own, so that none can pass for a list of results. */
export function createSeal(key: Key, oracle: { chainId: number; address: string }) {
  const domain = {
    name: "ValidatorOraclePeer",
    version: "1",
    chainId: oracle.chainId,
    verifyingContract: oracle.address,
  };
  const types = { PeerMessage: [{ name: "hash", type: "bytes32" }] };
  function signable(bytes: Buffer): Signable {
    const message = { hash: keccak(bytes) };
    return { digest: TypedDataEncoder.hash(domain, types, message), typedData: () => ({ domain, types, message }) };
  }
  return {
    sign: (bytes: Buffer) => key.sign(signable(bytes)),
    signerOf: (bytes: Buffer, signature: unknown) =>
      typeof signature === "string" ? recoverSigner(signable(bytes).digest, signature) : undefined,
  };
}
