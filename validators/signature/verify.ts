import { FunctionFragment, zeroPadBytes } from "ethers";
import type { ChainReader } from "../../src/sdk/index.js";
import { encodeCall } from "../../src/sdk/on-chain.js";
import { signingKeyOf } from "../../src/sdk/signing-key.js";

/** What counts for an account that has delegated to code by EIP-7702, and so has both a key and code. */
export type Delegated = "either" | "key" | "code";

const IS_VALID_SIGNATURE = FunctionFragment.from("isValidSignature(bytes32, bytes)");
/** ERC-1271's answer is the selector. The whole word is compared, or a contract that echoes its input would agree. */
const VALID = zeroPadBytes(IS_VALID_SIGNATURE.selector, 32);
const DELEGATION = /^0xef0100[0-9a-f]{40}$/;

/** How `signer` vouches for the signature, or undefined when it does not. */
export async function verify(
  chain: ChainReader,
  { signer, digest, signature }: { signer: string; digest: string; signature: string },
  delegated: Delegated,
): Promise<"key" | "code" | undefined> {
  const byKey = signingKeyOf(digest, signature) === signer;
  // Nobody has the key of a contract, so this needs no look at the chain.
  if (byKey && delegated !== "code") return "key";
  const code = await chain.getCode(signer);
  if (code === "0x") return byKey ? "key" : undefined;
  if (delegated === "key" && DELEGATION.test(code)) return undefined;
  const reply = await chain.call({ to: signer, data: encodeCall(IS_VALID_SIGNATURE, [digest, signature]) });
  return !reply.reverted && reply.data.startsWith(VALID) ? "code" : undefined;
}
