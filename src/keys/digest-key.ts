import { keccak } from "../chain/keccak.js";
import type { Key } from "./key.js";
import { bytesOf } from "./recover.js";

/** A key from anything that signs bare digests. */
export function digestKey(address: string, signDigest: (digest: string) => Promise<string> | string): Key {
  return {
    address,
    sign: async ({ digest }) => signDigest(digest),
    async signTransaction(transaction) {
      const signed = transaction.clone();
      signed.signature = await signDigest(keccak(bytesOf(transaction.unsignedSerialized)));
      return signed.serialized;
    },
  };
}
