import { hashMessage, Interface, zeroPadBytes } from "ethers";
import ipaddr from "ipaddr.js";
import type { SiweMessage } from "siwe";
import { callAt } from "../chain/reads.js";
import { type Rpc, RpcError } from "../chain/types.js";
import { signingKeyOf } from "../sdk/signing-key.js";
import { Refusal } from "./problem.js";

/** Enough for a passkey that is checked in Solidity. */
const WALLET_GAS = 2_000_000;
const CLOCK_SKEW_MS = 300_000;
const wallets = new Interface(["function isValidSignature(bytes32, bytes) view returns (bytes4)"]);
/** ERC-1271's answer. The whole word is compared, or a contract that echoes its input would agree. */
const VALID = zeroPadBytes("0x1626ba7e", 32);

export interface Site {
  chainId: number;
  /** The origins that the operator has named. */
  publicUrl: string[];
  /** The address of this machine that the call came to. */
  localAddress: string | undefined;
}

export async function parseMessage(text: string): Promise<SiweMessage> {
  const { SiweMessage } = await import("siwe");
  try {
    return new SiweMessage(text);
  } catch {
    throw new Refusal(
      400,
      "The message is not as EIP-4361 describes. Its address needs a checksum, and its lines end in LF.",
    );
  }
}

/** The Host header is no guide: whoever had a wallet sign for their own site would send that site's name in it. */
function isOurs({ hostname, origin }: URL, { publicUrl, localAddress = "" }: Site): boolean {
  if (publicUrl.length > 0) return publicUrl.includes(origin);
  const ip = hostname.replace(/^\[|\]$/g, "");
  if (!ipaddr.isValid(ip)) return hostname === "localhost";
  const named = ipaddr.process(ip);
  const local = ipaddr.isValid(localAddress) && ipaddr.process(localAddress).toString();
  return named.range() === "loopback" || named.toString() === local;
}

/** Why a message does not sign in at this site now, whoever signed it. */
export function flawOfMessage(message: SiweMessage, site: Site, nowMs: number): string | undefined {
  const { scheme, domain, chainId, issuedAt, expirationTime, notBefore } = message;
  const uri = URL.canParse(message.uri) ? new URL(message.uri) : undefined;
  if (uri?.host !== domain.toLowerCase() || (scheme && `${scheme}:` !== uri.protocol)) {
    return "The message's URI must be on its domain.";
  }
  if (!isOurs(uri, site)) {
    const known = site.publicUrl.length > 0 ? `Use ${site.publicUrl.join(" or ")}, or have` : "Have";
    return `This oracle takes no sign-in at ${uri.origin}. ${known} its operator add that to ORACLE_PUBLIC_URL.`;
  }
  if (chainId !== site.chainId)
    return `The message is for chain ${chainId}, and this oracle is on chain ${site.chainId}.`;
  if (expirationTime && !(Date.parse(expirationTime) > nowMs)) return "The message has expired. Sign in again.";
  const early =
    (notBefore && !(Date.parse(notBefore) <= nowMs)) || !(Date.parse(issuedAt ?? "") <= nowMs + CLOCK_SKEW_MS);
  return early ? "The message is not valid yet. Check your clock." : undefined;
}

/** By the account's key, or by its code. An EIP-7702 account has both, and either can act for it on chain too. */
export async function isSignedBy(rpc: Rpc, address: string, message: string, signature: string): Promise<boolean> {
  const digest = hashMessage(message);
  if (signingKeyOf(digest, signature) === address) return true;
  const data = wallets.encodeFunctionData("isValidSignature", [digest, signature]);
  try {
    return (await callAt(rpc, { to: address, data, gas: WALLET_GAS }, "latest")).startsWith(VALID);
  } catch (error) {
    if (error instanceof RpcError && error.kind === "revert") return false;
    throw error;
  }
}
