import { createHash, createHmac, getHashes, randomBytes, randomUUID, webcrypto } from "node:crypto";
import { isRecord } from "../../json.js";

// The watchdog cannot stop OpenSSL, so whatever sets the length of its work has a limit.
const MAX_ITERATIONS = 1_000_000;
const MAX_MODULUS_BITS = 4096;
const MAX_KEY_CHARACTERS = 16_384;
const MAX_OUTPUT_BITS = 8192;

const METHODS = new Set(
  "digest sign verify encrypt decrypt importKey exportKey generateKey deriveBits deriveKey".split(" "),
);

/** A key as a source holds it. A `CryptoKey` could not move with the run from one worker to the next. */
interface PortableKey {
  material: Uint8Array | webcrypto.JsonWebKey;
  type: string;
  extractable: boolean;
  algorithm: webcrypto.KeyAlgorithm;
  usages: webcrypto.KeyUsage[];
}

export const cryptoBuiltins = {
  hash: (algorithm: string, data: Uint8Array) => createHash(algorithm).update(data).digest(),
  hmac: (algorithm: string, key: Uint8Array, data: Uint8Array) => createHmac(algorithm, key).update(data).digest(),
  hashNames: getHashes,
  randomBytes: (size: number) => randomBytes(atMost(size, 65_536, "the number of random bytes")),
  randomUuid: () => randomUUID(),
};

/** One call of `crypto.subtle`. A key stands among its arguments, and in its result, as `{ key }`. */
export async function subtle([method, ...given]: unknown[]): Promise<unknown> {
  if (typeof method !== "string" || !METHODS.has(method)) throw new TypeError("crypto.subtle has no such method");
  checkCost(method, given);
  const args = await Promise.all(given.map(reviveKeys));
  const call = (Reflect.get(webcrypto.subtle, method) as (...args: unknown[]) => Promise<unknown>).bind(
    webcrypto.subtle,
  );
  if (!["importKey", "generateKey", "deriveKey"].includes(method)) return call(...args);

  const extractableAt = method === "generateKey" ? 1 : 3;
  const extractable = Boolean(args[extractableAt]);
  // These keys are their raw bytes, and may never be extractable.
  const isPassword = method === "importKey" && /^(PBKDF2|HKDF)$/i.test(nameOf(args[2]));
  if (!isPassword) args[extractableAt] = true;
  const made = (await call(...args)) as webcrypto.CryptoKey | webcrypto.CryptoKeyPair;
  if ("type" in made) return portable(made, extractable, isPassword ? (args[1] as Uint8Array) : undefined);
  return { publicKey: await portable(made.publicKey, true), privateKey: await portable(made.privateKey, extractable) };
}

async function portable(key: webcrypto.CryptoKey, extractable: boolean, raw?: Uint8Array) {
  const { type, algorithm, usages } = key;
  const material = raw ?? (await webcrypto.subtle.exportKey("jwk", key));
  return { key: { material, type, extractable, algorithm, usages } satisfies PortableKey };
}

async function reviveKeys(value: unknown): Promise<unknown> {
  if (!isRecord(value)) return value;
  if ("public" in value) return { ...value, public: await reviveKeys(value.public) };
  if (!isRecord(value.key)) return value;
  const { material, algorithm, extractable, usages } = value.key as unknown as PortableKey;
  checkKeySize(material);
  return material instanceof Uint8Array
    ? webcrypto.subtle.importKey("raw", material, algorithm, extractable, usages)
    : webcrypto.subtle.importKey("jwk", material, algorithm, extractable, usages);
}

function checkCost(method: string, args: unknown[]): void {
  if (method === "importKey") checkKeySize(args[1]);
  for (const algorithm of args.filter(isRecord)) {
    atMost(algorithm.modulusLength, MAX_MODULUS_BITS, "modulusLength");
    if (!(algorithm instanceof Uint8Array)) atMost(algorithm.length, MAX_OUTPUT_BITS, "length");
  }
  if (!method.startsWith("derive") || !isRecord(args[0])) return;
  const bits = atMost(isRecord(args[2]) ? args[2].length : args[2], MAX_OUTPUT_BITS, "length");
  atMost(args[0].iterations, Math.floor(MAX_ITERATIONS / Math.max(1, bits / 512)), "iterations");
}

function checkKeySize(material: unknown): void {
  const size = material instanceof Uint8Array ? material.length : JSON.stringify(material)?.length;
  atMost(size, MAX_KEY_CHARACTERS, "the size of a key");
}

function atMost(value: unknown, most: number, what: string): number {
  const number = Number(value ?? 0);
  if (!(number >= 0 && number <= most)) throw new RangeError(`${what} must be from 0 to ${most} in this sandbox`);
  return number;
}

function nameOf(algorithm: unknown): string {
  return String(isRecord(algorithm) ? algorithm.name : algorithm);
}
