import type { Log, LogFilter, MinedTransaction } from "../sdk/chain-reader.js";
import {
  decodeAddress,
  decodeBigInt,
  decodeBytes,
  decodeHash,
  decodeHead,
  decodeLogs,
  decodeNumber,
  decodeOptional,
  decodeRecord,
  malformed,
} from "./decode.js";
import { type Caller, type Head, type Receipt, RpcError } from "./types.js";
import { toWord } from "./words.js";

/** By hash, as EIP-1898 has it, a block cannot be mistaken for its sibling. */
export type BlockTag = number | "latest" | { blockHash: string };

export type LogRange = LogFilter & { toBlock: number };
type LogSelector = Pick<LogFilter, "address" | "topics">;

const quantity = (value: number | bigint) => `0x${value.toString(16)}`;
const encodeTag = (block: BlockTag) => (typeof block === "number" ? quantity(block) : block);

export function getHead(rpc: Caller, tag: number | "latest" = "latest"): Promise<Head> {
  return rpc.call("eth_getBlockByNumber", [encodeTag(tag), false], (result) => {
    if (result === null) throw new RpcError("lag", `block ${tag} is not known there yet`);
    const head = decodeHead(result);
    if (tag !== "latest" && head.number !== tag) throw malformed(`block ${head.number}, not block ${tag}`);
    return head;
  });
}

/** One call. Some providers cut a range short at their head without a word: never ask past a head that was read. */
export async function getLogs(rpc: Caller, { address, topics, fromBlock, toBlock }: LogRange): Promise<Log[]> {
  if (fromBlock > toBlock) return [];
  const range = { fromBlock: quantity(fromBlock), toBlock: quantity(toBlock) };
  const inRange = (log: Log) => log.blockNumber >= fromBlock && log.blockNumber <= toBlock;
  return queryLogs(rpc, { address, topics }, range, inRange);
}

/** Unlike a range, this fails where the block is unknown. */
export function getLogsOfBlock(rpc: Caller, { address, topics }: LogSelector, blockHash: string): Promise<Log[]> {
  return queryLogs(rpc, { address, topics }, { blockHash }, (log) => log.blockHash === blockHash);
}

function queryLogs(rpc: Caller, selector: LogSelector, blocks: object, inBlocks: (log: Log) => boolean) {
  const [addresses = [], ...topics] = [selector.address, ...(selector.topics ?? [])].map((choices) =>
    [choices ?? []].flat().map((choice) => choice.toLowerCase()),
  );
  const among = (choices: string[], value = "") => choices.length === 0 || choices.includes(value);
  const selected = (log: Log) =>
    among(addresses, log.address) && topics.every((choices, at) => among(choices, log.topics[at]));

  return rpc.call("eth_getLogs", [{ ...selector, ...blocks }], (result) => {
    const logs = decodeLogs(result);
    if (!logs.every((log) => inBlocks(log) && selected(log))) throw malformed("logs that were not asked for");
    const forked = (log: Log, before?: Log) =>
      before?.blockNumber === log.blockNumber && before.blockHash !== log.blockHash;
    if (logs.some((log, at) => forked(log, logs[at - 1]))) throw new RpcError("lag", "the logs are from two forks");
    return logs;
  });
}

function decodeReceipt(result: unknown, hash: string, withLogs: boolean) {
  if (result === null) return null;
  const receipt = decodeRecord(result);
  // Some clients give a receipt before its block is sealed.
  if (receipt.blockHash === null || receipt.blockHash === `0x${"0".repeat(64)}`) return null;
  if (decodeHash(receipt.transactionHash) !== hash) throw malformed("another transaction's receipt");
  const status = decodeNumber(receipt.status);
  if (status > 1) throw malformed("an unknown status");
  return {
    blockNumber: decodeNumber(receipt.blockNumber),
    blockHash: decodeHash(receipt.blockHash),
    succeeded: status === 1,
    gasUsed: decodeNumber(receipt.gasUsed),
    contractAddress: decodeOptional(receipt.contractAddress, decodeAddress) ?? null,
    logs: withLogs ? decodeLogs(receipt.logs) : [],
    gasPrice: decodeOptional(receipt.effectiveGasPrice, decodeBigInt),
    l1Fee: decodeOptional(receipt.l1Fee, decodeBigInt) ?? 0n,
  };
}

async function readReceipt(rpc: Caller, hash: string, { withLogs }: { withLogs: boolean }) {
  const receipt = await rpc.call("eth_getTransactionReceipt", [hash], (result) =>
    decodeReceipt(result, hash, withLogs),
  );
  if (receipt === null) return null;
  // Receipts on chains without EIP-1559 may lack the price.
  const gasPrice = receipt.gasPrice ?? (await readTransaction(rpc, hash, (sent) => decodeBigInt(sent.gasPrice)));
  return { ...receipt, gasPrice };
}

function readTransaction<Value>(rpc: Caller, hash: string, decode: (sent: Record<string, unknown>) => Value) {
  return rpc.call("eth_getTransactionByHash", [hash], (result) => {
    if (result === null) throw new RpcError("lag", "the transaction has a receipt, but is not known there yet");
    const sent = decodeRecord(result);
    if (decodeHash(sent.hash) !== hash) throw malformed("another transaction");
    return decode(sent);
  });
}

/** Null means that this provider knows of none, not that there is none. */
export async function getReceipt(rpc: Caller, hash: string): Promise<Receipt | null> {
  const transactionHash = hash.toLowerCase();
  const found = await readReceipt(rpc, transactionHash, { withLogs: false });
  if (found === null) return null;
  const { blockNumber, blockHash, succeeded, gasUsed, gasPrice, l1Fee } = found;
  return { transactionHash, blockNumber, blockHash, succeeded, gasUsed, cost: BigInt(gasUsed) * gasPrice + l1Fee };
}

export async function getMinedTransaction(rpc: Caller, given: string): Promise<MinedTransaction | null> {
  const hash = given.toLowerCase();
  const receipt = await readReceipt(rpc, hash, { withLogs: true });
  if (receipt === null) return null;
  const { blockNumber, gasPrice, succeeded, contractAddress, logs } = receipt;
  const sent = await readTransaction(rpc, hash, ({ from, to, nonce, value, input }) => ({
    from: decodeAddress(from),
    to: decodeOptional(to, decodeAddress) ?? null,
    nonce: decodeNumber(nonce),
    value: decodeBigInt(value),
    data: decodeBytes(input),
  }));
  return { hash, blockNumber, ...sent, gasPrice, gasUsed: BigInt(receipt.gasUsed), succeeded, contractAddress, logs };
}

/** A revert throws an `RpcError` of the kind "revert". */
export function callAt(
  rpc: Caller,
  { to, data, from, gas }: { to: string; data: string; from?: string; gas?: number | bigint },
  block: BlockTag,
): Promise<string> {
  const call = { to, data, from, gas: gas === undefined ? undefined : quantity(gas) };
  return rpc.call("eth_call", [call, encodeTag(block)], decodeBytes);
}

export function getCode(rpc: Caller, address: string, block: BlockTag = "latest"): Promise<string> {
  return rpc.call("eth_getCode", [address, encodeTag(block)], decodeBytes);
}

export function getBalance(rpc: Caller, address: string, block: BlockTag = "latest"): Promise<bigint> {
  return rpc.call("eth_getBalance", [address, encodeTag(block)], decodeBigInt);
}

export function getNonce(rpc: Caller, address: string, block: BlockTag = "latest"): Promise<number> {
  return rpc.call("eth_getTransactionCount", [address, encodeTag(block)], decodeNumber);
}

/** The slot's 32 bytes. */
export function getStorage(rpc: Caller, address: string, slot: string, block: BlockTag = "latest"): Promise<string> {
  const word = (value: bigint) => `0x${toWord(value)}`;
  const params = [address, word(BigInt(slot)), encodeTag(block)];
  return rpc.call("eth_getStorageAt", params, (result) => word(decodeBigInt(result)));
}

/** The last block up to `head` that is not after that time, or block 0. */
export async function findBlockAt(rpc: Caller, timestamp: number, head: Head): Promise<Head> {
  // The time is nearly always recent, so the search starts at the head, in steps that grow.
  let after = head;
  let found = head;
  for (let step = 1; found.timestamp > timestamp; step *= 4) {
    if (found.number === 0) return found;
    after = found;
    found = await getHead(rpc, Math.max(0, after.number - step));
  }
  while (after.number - found.number > 1) {
    const middle = await getHead(rpc, Math.floor((after.number + found.number) / 2));
    if (middle.timestamp > timestamp) after = middle;
    else found = middle;
  }
  return found;
}
