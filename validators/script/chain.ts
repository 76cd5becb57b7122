import type { ChainReader } from "../../src/sdk/index.js";

const READS = new Set(
  "getBlock getBalance getCode getStorage getTransactionCount call getLogs getTransaction".split(" "),
);

/** Serves one run's `chain`. The reader checks the form of addresses, hashes and bytes. */
export function createChainReads(chain: ChainReader, most: number) {
  const others = new Map<string, Promise<ChainReader>>();
  let count = 0;

  function readerOf(name: unknown): ChainReader | Promise<ChainReader> {
    if (name === undefined) return chain;
    if (typeof name !== "string" || name.length > 64) throw new TypeError("chain.on takes the name of a chain");
    const other = others.get(name) ?? chain.on(name);
    others.set(name, other);
    return other;
  }

  return async (name: unknown, method: unknown, args: unknown): Promise<unknown> => {
    if (++count > most) throw new RangeError(`a script may read the chain ${most} times`);
    if (typeof method !== "string" || !READS.has(method) || !Array.isArray(args)) {
      throw new TypeError("the chain has no such method");
    }
    const [first, second] = args as unknown[];
    const reader = await readerOf(name);
    const read = Reflect.get(reader, method) as (...args: unknown[]) => Promise<unknown>;
    if (method === "getBlock") return read.call(reader, blockNumberOf(first));
    if (method !== "getLogs") return read.call(reader, first, second);
    const { address, topics, fromBlock, toBlock } = Object(first) as Record<string, unknown>;
    return read.call(reader, { address, topics, fromBlock: blockNumberOf(fromBlock), toBlock: blockNumberOf(toBlock) });
  };
}

/** Decoded input holds bigints. */
function blockNumberOf(given: unknown): number | undefined {
  if (given === undefined || typeof given === "number") return given;
  if (typeof given === "bigint") return Number(given);
  throw new TypeError("a block's number must be a number");
}
