import { createKeccak } from "hash-wasm";

const hasher = await createKeccak(256);

/** keccak256 as 0x hex, many times faster than that of ethers. */
export function keccak(bytes: Uint8Array): string {
  return `0x${hasher.init().update(bytes).digest("hex")}`;
}
