import { concatBytes } from "../wire.js";
import { Buffer } from "./buffer.js";
import { ask } from "./host.js";
import { encodeText, requireBytes } from "./text.js";
import { crypto } from "./web-crypto.js";

const bytesFrom = (data: unknown, encoding?: string) =>
  typeof data === "string" ? encodeText(data, encoding) : requireBytes(data).slice();

/** Gathers its input, since the worker keeps no state for a run. */
class Hash {
  readonly #compute: (data: Uint8Array) => Uint8Array;
  #chunks: Uint8Array[] | undefined;

  constructor(compute: (data: Uint8Array) => Uint8Array, chunks: Uint8Array[] = []) {
    // An unknown algorithm throws here, as in Node.
    compute(new Uint8Array());
    this.#compute = compute;
    this.#chunks = chunks;
  }

  update(data: unknown, encoding?: string): this {
    this.#input().push(bytesFrom(data, encoding));
    return this;
  }

  copy(): Hash {
    return new Hash(this.#compute, [...this.#input()]);
  }

  digest(encoding?: BufferEncoding | "buffer"): Uint8Array | string {
    const digest = Buffer.from(this.#compute(concatBytes(this.#input())).buffer);
    this.#chunks = undefined;
    return encoding && encoding !== "buffer" ? digest.toString(encoding) : digest;
  }

  #input(): Uint8Array[] {
    if (!this.#chunks) throw new Error("Digest already called");
    return this.#chunks;
  }
}

const createHash = (algorithm: string) => new Hash((data) => ask("hash", algorithm, data));
const randomBytes = (size: number) => Buffer.from(ask<Uint8Array>("randomBytes", size).buffer);

function createHmac(algorithm: string, key: unknown): Hash {
  const keyBytes = bytesFrom(key);
  return new Hash((data) => ask("hmac", algorithm, keyBytes, data));
}

function randomInt(first: number, second?: number): number {
  const [least, limit] = second === undefined ? [0, first] : [first, second];
  if (!(least < limit)) throw new RangeError("the maximum must be greater than the minimum");
  // With 128 bits, the remainder's bias is too small to observe.
  return least + Number(BigInt(`0x${randomBytes(16).toString("hex")}`) % BigInt(limit - least));
}

function timingSafeEqual(first: unknown, second: unknown): boolean {
  const [a, b] = [requireBytes(first), requireBytes(second)];
  if (a.length !== b.length) throw new RangeError("Input buffers must have the same byte length");
  return a.reduce((difference, byte, index) => difference | (byte ^ (b[index] ?? 0)), 0) === 0;
}

export const nodeCrypto = {
  ...crypto,
  webcrypto: crypto,
  createHash,
  createHmac,
  hash: (algorithm: string, data: unknown, encoding: BufferEncoding | "buffer" = "hex") =>
    createHash(algorithm).update(data).digest(encoding),
  getHashes: () => ask<string[]>("hashNames"),
  randomBytes,
  randomInt,
  timingSafeEqual,
};
