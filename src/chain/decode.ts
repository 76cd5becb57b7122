import { isRecord } from "../json.js";
import type { Log } from "../sdk/chain-reader.js";
import { type Head, RpcError } from "./types.js";

export function malformed(what: string): RpcError {
  return new RpcError("outage", `the reply holds ${what}`);
}

function hexOf(pattern: RegExp, what: string): (value: unknown) => string {
  return (value) => {
    if (typeof value !== "string" || !pattern.test(value) || value.length % 2 === 1)
      throw malformed(`malformed ${what}`);
    return value.toLowerCase();
  };
}

export const decodeBytes = hexOf(/^0x[0-9a-f]*$/i, "bytes");
export const decodeHash = hexOf(/^0x[0-9a-f]{64}$/i, "words");
export const decodeAddress = hexOf(/^0x[0-9a-f]{40}$/i, "addresses");

export function decodeBigInt(value: unknown): bigint {
  if (typeof value !== "string" || !/^0x[0-9a-f]{1,64}$/i.test(value)) throw malformed("a malformed number");
  return BigInt(value);
}

export function decodeNumber(value: unknown): number {
  const number = Number(decodeBigInt(value));
  if (!Number.isSafeInteger(number)) throw malformed("a number that is too large");
  return number;
}

export function decodeRecord(value: unknown): Record<string, unknown> {
  if (!isRecord(value)) throw malformed("no object where one belongs");
  return value;
}

export function decodeList(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw malformed("no list where one belongs");
  return value;
}

/** Clients differ on whether they leave a field out or make it null. */
export function decodeOptional<Value>(value: unknown, decode: (value: unknown) => Value): Value | undefined {
  return value === undefined || value === null ? undefined : decode(value);
}

export function decodeHead(value: unknown): Head {
  const block = decodeRecord(value);
  return {
    number: decodeNumber(block.number),
    hash: decodeHash(block.hash),
    timestamp: decodeNumber(block.timestamp),
    parentHash: decodeHash(block.parentHash),
    // Some chains say "no limit" with the largest 64-bit number.
    gasLimit: Math.min(Number(decodeBigInt(block.gasLimit)), Number.MAX_SAFE_INTEGER),
    baseFee: decodeOptional(block.baseFeePerGas, decodeBigInt),
  };
}

/** In the chain's order, without removed logs and repeats. */
export function decodeLogs(value: unknown): Log[] {
  const found = new Map<string, { log: Log; position: number }>();
  for (const entry of decodeList(value).map(decodeRecord)) {
    if (entry.removed === true) continue;
    const log: Log = {
      address: decodeAddress(entry.address),
      topics: decodeList(entry.topics).map(decodeHash),
      data: decodeBytes(entry.data),
      blockNumber: decodeNumber(entry.blockNumber),
      blockHash: decodeHash(entry.blockHash),
      transactionHash: decodeHash(entry.transactionHash),
      logIndex: decodeNumber(entry.logIndex),
    };
    // Some clients give two logs one index, so only a log that is equal in every field is a repeat.
    found.set(Object.values(log).join(), { log, position: decodeOptional(entry.transactionIndex, decodeNumber) ?? 0 });
  }
  return [...found.values()]
    .sort((a, b) => a.log.blockNumber - b.log.blockNumber || a.position - b.position || a.log.logIndex - b.log.logIndex)
    .map(({ log }) => log);
}
