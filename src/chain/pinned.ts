import type { BlockHeader, Log } from "../sdk/chain-reader.js";
import { lastingError } from "../sdk/verdict.js";
import { createLogWindow } from "./log-window.js";
import { type BlockTag, getHead, getLogsOfBlock, type LogRange } from "./reads.js";
import { type Caller, type Rpc, RpcError } from "./types.js";

export const MAX_LOGS = 10_000;
export const MAX_LOG_CALLS = 500;

/** The providers that have refused a block's hash where they took its number. */
const withoutEip1898 = new WeakSet<Caller>();

/** Throws unless the provider has reached the block, on the same fork. */
export async function confirmBlock(provider: Caller, block: BlockHeader): Promise<void> {
  const { hash } = await getHead(provider, block.number);
  if (hash !== block.hash) throw new RpcError("lag", `the provider has another block ${block.number} than ours`);
}

/** Reads state at exactly this block, never at a sibling that has its number. */
export function readState<Value>(
  rpc: Rpc,
  block: BlockHeader,
  read: (provider: Caller, tag: BlockTag) => Promise<Value>,
): Promise<Value> {
  return rpc.onOneProvider(async (provider) => {
    if (!withoutEip1898.has(provider)) {
      try {
        return await read(provider, { blockHash: block.hash });
      } catch (thrown) {
        if (!(thrown instanceof RpcError && (thrown.kind === "unknown" || thrown.kind === "unsupported"))) throw thrown;
      }
    }
    // Confirmed on both sides, since a reorg may bring the block in or take it away in between.
    await confirmBlock(provider, block);
    const value = await read(provider, block.number);
    await confirmBlock(provider, block);
    withoutEip1898.add(provider);
    return value;
  });
}

/** Every log of a range that ends at `block` or before it, from providers that have shown that they hold `block`. */
export async function readLogs(rpc: Rpc, block: BlockHeader, filter: LogRange, maxRange: number): Promise<Log[]> {
  if (filter.fromBlock > filter.toBlock) return [];
  const tooLong = () =>
    lastingError(
      `reading the logs of blocks ${filter.fromBlock} to ${filter.toBlock} takes over ${MAX_LOG_CALLS} calls: start at a later block`,
    );
  if (filter.toBlock - filter.fromBlock > maxRange * MAX_LOG_CALLS) throw tooLong();

  const confirmed = new Set<Caller>();
  let calls = 0;
  const call: Caller["call"] = (method, params, decode) => {
    if (++calls > MAX_LOG_CALLS) throw tooLong();
    return rpc.onOneProvider(async (provider) => {
      if (!confirmed.has(provider)) await confirmBlock(provider, block);
      confirmed.add(provider);
      return provider.call(method, params, decode);
    });
  };

  // Behind a load balancer, logs may come from a slower node than headers. Asked by hash, that node has to say so.
  const reachesBlock = filter.toBlock === block.number;
  const newest = reachesBlock ? await getLogsOfBlock({ call }, filter, block.hash) : [];
  const toBlock = reachesBlock ? block.number - 1 : filter.toBlock;

  // A window of its own, so that one config's crowded filter narrows no other's.
  const window = createLogWindow({ rpc: { call, distrust: (reason) => rpc.distrust(reason) }, maxRange });
  let logs: Log[] = [];
  for (let fromBlock = filter.fromBlock; fromBlock <= toBlock && logs.length + newest.length <= MAX_LOGS;) {
    const part = await window.read({ ...filter, fromBlock, toBlock });
    logs = logs.concat(part.logs);
    fromBlock = part.toBlock + 1;
  }
  if (logs.length + newest.length > MAX_LOGS) {
    throw lastingError(`over ${MAX_LOGS} logs match: narrow the filter, or start at a later block`);
  }
  return logs.concat(newest);
}
