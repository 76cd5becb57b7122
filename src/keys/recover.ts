import { recover } from "tiny-secp256k1";
import { keccak } from "../chain/keccak.js";

/** The order of secp256k1. */
export const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

export const bytesOf = (hex: string): Uint8Array => Buffer.from(hex.slice(2), "hex");

/** The lower-case address of an uncompressed public key. */
export function addressOf(publicKey: Uint8Array): string {
  return `0x${keccak(publicKey.subarray(1)).slice(-40)}`;
}

/** Who signed, in lower case. Undefined for whatever the contract would refuse: a high s, or a v but 27 and 28. */
export function recoverSigner(digest: string, signature: string): string | undefined {
  if (!/^0x[0-9a-f]{64}$/i.test(digest) || !/^0x[0-9a-f]{128}1[bc]$/i.test(signature)) return undefined;
  if (BigInt(`0x${signature.slice(66, 130)}`) > CURVE_ORDER / 2n) return undefined;
  const bytes = bytesOf(signature);
  try {
    const publicKey = recover(bytesOf(digest), bytes.subarray(0, 64), bytes[64] === 27 ? 0 : 1, false);
    return publicKey ? addressOf(publicKey) : undefined;
  } catch {
    // The library throws where r or s is no possible value.
    return undefined;
  }
}
