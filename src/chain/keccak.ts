import { createKeccak } from "hash-wasm";

const hasher = await createKeccak(256);

/** keccak256 as 0x hex, many times faster than that of ethers. */
export function keccak(bytes: Uint8Array): string {
  return `0x${hasher.init().update(bytes).digest("hex")}`;
}

/** From hex to hex, both without a prefix, so that hashes and words can be joined. */
export const hashHex = (hex: string) => keccak(Buffer.from(hex, "hex")).slice(2);
