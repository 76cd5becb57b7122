import { dataLength, recoverAddress } from "ethers";

/** The address, in lower case, of the key that made a wallet's signature. Takes 65 bytes, or EIP-2098's 64. */
export function signingKeyOf(digest: string, signature: string): string | undefined {
  try {
    return [64, 65].includes(dataLength(signature)) ? recoverAddress(digest, signature).toLowerCase() : undefined;
  } catch {
    return undefined;
  }
}
