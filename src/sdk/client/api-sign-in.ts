import { getAddress } from "ethers";
import { ApiError } from "./api-transport.js";
import type { Nonce } from "./api-types.js";

/** An ethers signer is one. For a contract wallet, `getAddress` gives the contract's. */
export interface MessageSigner {
  getAddress(): Promise<string>;
  signMessage(message: string): Promise<string>;
}

const isTime = (text: string) => /^\d{4}-[\d-]{5}T[\d:.]{8,12}Z$/.test(text);

/**
 * The EIP-4361 message that signs in at `site`. It is written here and not by the service, which could otherwise have
 * a wallet sign in to another one.
 */
export function signInMessage(site: string, address: string, { nonce, chainId, issuedAt, expiresAt }: Nonce): string {
  const { host, origin } = new URL(site);
  if (!/^[a-z\d]{8,64}$/i.test(nonce) || !Number.isSafeInteger(chainId) || !isTime(issuedAt) || !isTime(expiresAt)) {
    throw new ApiError(0, `${host} does not answer as a validator-oracle does. Check the URL.`);
  }
  return [
    `${host} wants you to sign in with your Ethereum account:`,
    getAddress(address),
    "",
    "Manage the configs and secrets of your organizations. This sends no transaction.",
    "",
    `URI: ${origin}`,
    "Version: 1",
    `Chain ID: ${chainId}`,
    `Nonce: ${nonce}`,
    `Issued At: ${issuedAt}`,
    `Expiration Time: ${expiresAt}`,
  ].join("\n");
}
