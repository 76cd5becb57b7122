import { decode } from "cborg";
import { encodeBase58 } from "ethers/utils";

/** What a compiler says of itself in the CBOR at the end of its output. */
export interface Trailer {
  compiler: "solc" | "vyper";
  /** Null before solc 0.5.9. A build that is not a release gives its whole name. */
  version: string | null;
  hashKind: "ipfs" | "bzzr0" | "bzzr1" | null;
  /** The metadata file's hash: a base58 CID for `ipfs`, 0x hex for Swarm. */
  hash: string | null;
  experimental: boolean;
  /** The offset of its first byte. */
  start: number;
  /** Its length, with the two bytes that state it. */
  trailerBytes: number;
}

type Contents = Omit<Trailer, "start" | "trailerBytes">;

/** Several times what any compiler writes. It bounds how deep hostile CBOR can nest. */
const MAX_TRAILER_BYTES = 1024;
const VYPER_0_3_4_BYTES = 11;

/** The compiler's trailer at the very end of `code`, or null. Anyone can write one, so it proves nothing by itself. */
export function readTrailer(code: Uint8Array): Trailer | null {
  const stated = (code.at(-2) ?? 0) * 256 + (code.at(-1) ?? 0);
  const layouts = [
    { trailerBytes: stated + 2, lengthBytes: 2, read: (item: unknown) => readSolc(item) ?? readVyper(item) },
    // From 0.3.10 Vyper ends only its creation code with a list, whose stated length counts the length bytes too.
    { trailerBytes: stated, lengthBytes: 2, read: readVyperList },
    { trailerBytes: VYPER_0_3_4_BYTES, lengthBytes: 0, read: readVyper },
  ];
  for (const { trailerBytes, lengthBytes, read } of layouts) {
    const start = code.length - trailerBytes;
    if (start < 0 || trailerBytes > MAX_TRAILER_BYTES) continue;
    const contents = read(decodeItem(code.subarray(start, code.length - lengthBytes)));
    if (contents) return { ...contents, start, trailerBytes };
  }
  return null;
}

/** `code` up to its trailer; all of it when it has none. */
export function withoutTrailer(code: Uint8Array): Uint8Array {
  return code.subarray(0, readTrailer(code)?.start);
}

/** Undefined unless the bytes are exactly one item. */
function decodeItem(bytes: Uint8Array): unknown {
  try {
    return decode(bytes, { useMaps: true, rejectDuplicateMapKeys: true });
  } catch {
    return undefined;
  }
}

function readSolc(item: unknown): Contents | null {
  if (!(item instanceof Map)) return null;
  const hashKind = (["ipfs", "bzzr1", "bzzr0"] as const).find((kind) => item.has(kind)) ?? null;
  const hash = hashKind && readHash(hashKind, item.get(hashKind));
  const version = readVersion(item.get("solc"));
  const malformed = (hashKind !== null && hash === null) || (item.has("solc") && version === null);
  if (malformed || (hash === null && version === null)) return null;
  return { compiler: "solc", version, hashKind, hash, experimental: item.get("experimental") === true };
}

function readHash(kind: NonNullable<Trailer["hashKind"]>, hash: unknown): string | null {
  if (!isBytes(hash)) return null;
  if (kind === "ipfs") return hash.length === 34 && hash[0] === 0x12 && hash[1] === 0x20 ? encodeBase58(hash) : null;
  return hash.length === 32 ? `0x${Buffer.from(hash).toString("hex")}` : null;
}

function readVersion(version: unknown): string | null {
  if (isBytes(version)) return version.length === 3 ? version.join(".") : null;
  // It is shown in terminals and reasons, so it may hold only what a version does.
  return typeof version === "string" && /^[\w.+:;-]{1,128}$/.test(version) ? version : null;
}

function readVyper(item: unknown): Contents | null {
  const parts: unknown = item instanceof Map ? item.get("vyper") : undefined;
  if (!Array.isArray(parts) || parts.length !== 3) return null;
  if (!parts.every((part) => Number.isInteger(part) && part >= 0)) return null;
  return { compiler: "vyper", version: parts.join("."), hashKind: null, hash: null, experimental: false };
}

function readVyperList(item: unknown): Contents | null {
  return Array.isArray(item) ? readVyper(item.at(-1)) : null;
}

/** `instanceof` would miss a Buffer that comes from another realm. */
function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value);
}
