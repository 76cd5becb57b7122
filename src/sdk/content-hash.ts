import { createHash } from "node:crypto";
import { encodeBase58, getBytes, hexlify, keccak256 } from "ethers";

export type ContentHashKind = "ipfs" | "bzzr0" | "bzzr1";

/** The name that solc gives a file: a CIDv0 in base58 for `ipfs`, and 0x hex for the two Swarm hashes. */
export function contentHash(kind: ContentHashKind, content: Uint8Array): string {
  if (kind === "ipfs") return encodeBase58(ipfsRoot(content).multihash);
  if (kind === "bzzr1" && content.length === 0) return hexlify(new Uint8Array(32));
  return hexlify(swarmNode(kind, content, false));
}

const IPFS_CHUNK_BYTES = 256 * 1024;
const IPFS_LINKS = 174;

interface IpfsNode {
  multihash: Uint8Array;
  fileBytes: number;
  /** This block and all below it. */
  treeBytes: number;
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))];
}

const numberField = (field: number, value: number) => Uint8Array.of(field << 3, ...varint(value));

function bytesField(field: number, ...parts: Uint8Array[]): Uint8Array {
  const value = Buffer.concat(parts);
  return Buffer.concat([Uint8Array.of((field << 3) | 2, ...varint(value.length)), value]);
}

function split<Items extends { length: number; slice(from: number, to: number): Items }>(items: Items, size: number) {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

/** A dag-pb block that holds a UnixFS file: either `data`, or links to its parts. */
function ipfsNode(data: Uint8Array, parts: IpfsNode[] = []): IpfsNode {
  const fileBytes = parts.reduce((sum, part) => sum + part.fileBytes, data.length);
  const links = parts.map((part) =>
    bytesField(2, bytesField(1, part.multihash), bytesField(2), numberField(3, part.treeBytes)),
  );
  const file = bytesField(
    1,
    numberField(1, 2),
    data.length > 0 ? bytesField(2, data) : data,
    numberField(3, fileBytes),
    ...parts.map((part) => numberField(4, part.fileBytes)),
  );
  const block = Buffer.concat([...links, file]);
  return {
    multihash: Uint8Array.of(0x12, 32, ...createHash("sha256").update(block).digest()),
    fileBytes,
    treeBytes: parts.reduce((sum, part) => sum + part.treeBytes, block.length),
  };
}

function ipfsRoot(content: Uint8Array): IpfsNode {
  const nothing = new Uint8Array();
  let level = split(content, IPFS_CHUNK_BYTES).map((chunk) => ipfsNode(chunk));
  while (level.length > 1) level = split(level, IPFS_LINKS).map((parts) => ipfsNode(nothing, parts));
  return level[0] ?? ipfsNode(nothing);
}

const SWARM_CHUNK_BYTES = 4096;
const SWARM_BRANCHES = 128;

const keccak = (...parts: Uint8Array[]) => getBytes(keccak256(Buffer.concat(parts)));

function merkleRoot(bytes: Uint8Array): Uint8Array {
  const half = bytes.length / 2;
  return half === 32 ? keccak(bytes) : keccak(merkleRoot(bytes.subarray(0, half)), merkleRoot(bytes.subarray(half)));
}

/** `wrap` keeps a quirk of bzzr1: a full chunk that hangs high in the tree gets a parent of its own. */
function swarmNode(kind: "bzzr0" | "bzzr1", content: Uint8Array, wrap: boolean): Uint8Array {
  let body = content;
  if (content.length > SWARM_CHUNK_BYTES || (wrap && content.length === SWARM_CHUNK_BYTES)) {
    let span = SWARM_CHUNK_BYTES;
    while (span * SWARM_BRANCHES < content.length) span *= SWARM_BRANCHES;
    const high = kind === "bzzr1" && span > SWARM_CHUNK_BYTES;
    body = Buffer.concat(split(content, span).map((part) => swarmNode(kind, part, high)));
  }
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(content.length));
  return keccak(length, kind === "bzzr0" ? body : merkleRoot(Buffer.concat([body], SWARM_CHUNK_BYTES)));
}
