import { keccak } from "../chain/keccak.js";
import type { Key } from "./key.js";
import { serialize } from "./serialize.js";

/** A key from anything that signs bare digests. */
export function digestKey(address: string, signDigest: (digest: string) => Promise<string> | string): Key {
  return {
    address,
    sign: async ({ digest }) => signDigest(digest),
    async signTransaction(transaction) {
      const signature = await signDigest(keccak(serialize(transaction)));
      return `0x${serialize(transaction, signature).toString("hex")}`;
    },
  };
}
