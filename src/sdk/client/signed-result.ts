import { recoverAddress, Signature } from "ethers";
import { messageOf } from "../../errors.js";
import { ApiError } from "./api-transport.js";
import type { ResultSignature } from "./api-types.js";
import type { SignedResults } from "./claims.js";

/** All that a node says but its own signature. */
const claimOf = ({ result, digest, signers, threshold }: ResultSignature) =>
  JSON.stringify([result, digest, signers, threshold]);

/** One bad signature would revert the whole call. */
function isSound({ digest, signer, signature, signers }: ResultSignature): boolean {
  try {
    const isAsContractWants = Signature.from(signature).serialized === signature.toLowerCase();
    return isAsContractWants && signers.includes(signer) && recoverAddress(digest, signature).toLowerCase() === signer;
  } catch {
    return false;
  }
}

/** Asks each node for its signature of a claim's result, and gives what the chain client's `submit` takes. */
export async function gatherSignedResult(
  nodes: { getSignature(requestId: string): Promise<ResultSignature> }[],
  requestId: string,
): Promise<SignedResults> {
  const replies = await Promise.allSettled(nodes.map((node) => node.getSignature(requestId)));
  const signed = replies.flatMap((reply) => (reply.status === "fulfilled" ? [reply.value] : [])).filter(isSound);
  const groups = signed.map((reply) => {
    const agreeing = signed.filter((other) => claimOf(other) === claimOf(reply));
    return { ...reply, bySigner: [...new Map(agreeing.map(({ signer, signature }) => [signer, signature]))] };
  });
  // The largest first, since a node may lie about the threshold too.
  groups.sort((a, b) => b.bySigner.length - a.bySigner.length);
  for (const { result, threshold, bySigner } of groups) {
    if (bySigner.length < threshold) continue;
    const { validationId, claimer, outcome } = result;
    const signatures = bySigner.sort(([a], [b]) => (a < b ? -1 : 1)).map(([, signature]) => signature);
    return { results: [{ requestId, validationId, claimer, outcome }], signatures: signatures.slice(0, threshold) };
  }
  const refusals = replies.flatMap((reply) => {
    if (reply.status === "rejected") return [messageOf(reply.reason)];
    return signed.includes(reply.value) ? [] : ["A node's signature is not a signer's."];
  });
  const short =
    groups[0] && `The contract wants ${groups[0].threshold} signatures that agree. Ask every signer's node.`;
  throw new ApiError(409, [short, ...new Set(refusals)].filter(Boolean).join(" ") || "Name at least one node.");
}
