import {
  AbstractSigner,
  getAddress,
  type Provider,
  resolveAddress,
  Transaction,
  type TransactionLike,
  type TransactionRequest,
  type TypedDataDomain,
  TypedDataEncoder,
  type TypedDataField,
} from "ethers";
import type { Key } from "./key.js";

/** Lets ethers send transactions and sign typed data with a key, wherever that is held. */
export class KeySigner extends AbstractSigner {
  readonly address: string;
  readonly #key: Key;

  constructor(key: Key, provider: Provider | null = null) {
    super(provider);
    this.address = getAddress(key.address);
    this.#key = key;
  }

  getAddress(): Promise<string> {
    return Promise.resolve(this.address);
  }

  connect(provider: Provider | null): KeySigner {
    return new KeySigner(this.#key, provider);
  }

  async signTransaction(request: TransactionRequest): Promise<string> {
    if (request instanceof Transaction) return this.#key.signTransaction(request);
    const { from, to, ...fields } = request;
    if (from && (await resolveAddress(from, this.provider)) !== this.address) {
      throw new Error(`The transaction is not from ${this.address}.`);
    }
    const recipient = to ? await resolveAddress(to, this.provider) : null;
    return this.#key.signTransaction(Transaction.from({ ...(fields as TransactionLike), to: recipient }));
  }

  async signTypedData(
    domain: TypedDataDomain,
    types: Record<string, TypedDataField[]>,
    message: Record<string, unknown>,
  ): Promise<string> {
    const digest = TypedDataEncoder.hash(domain, types, message);
    return this.#key.sign({ digest, typedData: () => ({ domain, types, message }) });
  }

  signMessage(): Promise<string> {
    return Promise.reject(new Error("The oracle's keys sign only transactions and typed data."));
  }
}
