import type { TransactionLike, TypedDataDomain, TypedDataField } from "ethers";

export interface TypedData {
  domain: TypedDataDomain;
  types: Record<string, TypedDataField[]>;
  message: Record<string, unknown>;
}

/** An EIP-712 message by its digest. Only a signer that insists on seeing the message has it built. */
export interface Signable {
  digest: string;
  typedData(): TypedData;
}

/** A secp256k1 key, held here or by a remote signer. */
export interface Key {
  /** In lower case. */
  address: string;
  /** 65 bytes in hex: r, a low s, and v as 27 or 28. */
  sign(signable: Signable): Promise<string>;
  /** The signed transaction's bytes. */
  signTransaction(transaction: TransactionLike): Promise<string>;
}
