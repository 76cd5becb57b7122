import type { BlockHeader, CallResult, ChainReader } from "../sdk/chain-reader.js";
import { lastingError } from "../sdk/verdict.js";
import type { Settings } from "../settings/settings.js";
import { confirmBlock, readLogs, readState } from "./pinned.js";
import * as reads from "./reads.js";
import { createRpc } from "./rpc.js";
import { type Caller, type Rpc, RpcError } from "./types.js";

export interface ChainReaders {
  /** Makes no call until it is used. */
  at(block: BlockHeader): ChainReader;
  latest(): Promise<ChainReader>;
  /** Closes the connections to other chains. The `rpc` that was given stays open. */
  close(): Promise<void>;
}

/** Providers' own caps differ and are higher, so with this one a call runs out of gas on every node or on none. */
export const CALL_GAS = 10_000_000;

const FORMS = {
  "an address": /^0x[0-9a-f]{40}$/i,
  "a 32-byte hash": /^0x[0-9a-f]{64}$/i,
  "a storage slot in hex": /^0x[0-9a-f]{1,64}$/i,
  "bytes in hex": /^0x(?:[0-9a-f]{2})*$/i,
};

/** A provider would refuse these too, but in words that cannot be told from an outage. */
function checked(value: string, form: keyof typeof FORMS): string {
  if (!FORMS[form].test(value)) throw lastingError(`the chain was asked about something that is not ${form}`);
  return value.toLowerCase();
}

function checkedNumber(number: number): number {
  if (!Number.isSafeInteger(number) || number < 0) throw lastingError(`${number} is not a block number`);
  return number;
}

function asCallResult(thrown: unknown): CallResult {
  if (thrown instanceof RpcError && thrown.kind === "revert") return { reverted: true, data: thrown.data ?? "0x" };
  throw thrown;
}

export function createChainReaders({
  rpc,
  settings,
}: {
  rpc: Rpc;
  settings: Pick<Settings, "otherChains" | "rpcTimeout" | "maxLogRange">;
}): ChainReaders {
  const others = new Map<string, Rpc>();
  const searches = new Map<string, Promise<BlockHeader>>();

  function otherChain(name: string): Rpc {
    const urls = settings.otherChains.filter(([given]) => given === name).map(([, url]) => url);
    if (urls.length === 0) {
      throw lastingError(`this node reads no chain named "${name}": its operator can add one to ORACLE_OTHER_CHAINS`);
    }
    const other = others.get(name) ?? createRpc({ urls, timeoutMs: settings.rpcTimeout });
    others.set(name, other);
    return other;
  }

  /** The requests of one block share a search. It is not kept, since the other chain may reorg. */
  function blockOn(name: string, timestamp: number): Promise<BlockHeader> {
    const key = `${timestamp} ${name}`;
    const search =
      searches.get(key) ??
      otherChain(name)
        .onOneProvider(async (provider) => {
          const head = await reads.getHead(provider);
          // Until a later block exists, another may yet come that is not after the time, and nodes would differ.
          if (head.timestamp <= timestamp) throw new RpcError("lag", `${name} has no block after the request's yet`);
          return reads.findBlockAt(provider, timestamp, head);
        })
        .finally(() => searches.delete(key));
    searches.set(key, search);
    return search;
  }

  function readerOf(chain: Rpc, { number, hash, timestamp }: BlockHeader, latest: boolean): ChainReader {
    const block = { number, hash: hash.toLowerCase(), timestamp };
    const stateOf =
      <Value>(read: (provider: Caller, address: string, tag: reads.BlockTag) => Promise<Value>) =>
      async (address: string) => {
        const account = checked(address, "an address");
        return readState(chain, block, (provider, tag) => read(provider, account, tag));
      };
    const history = <Value>(read: (provider: Caller) => Promise<Value>) =>
      chain.onOneProvider((provider) => confirmBlock(provider, block).then(() => read(provider)));

    const reader: ChainReader = {
      async getBlock(wanted = number) {
        if (checkedNumber(wanted) > number)
          throw lastingError(`block ${wanted} comes after block ${number}, which is read`);
        const found = wanted === number ? block : await history((provider) => reads.getHead(provider, wanted));
        return { number: found.number, hash: found.hash, timestamp: found.timestamp };
      },
      getBalance: stateOf(reads.getBalance),
      getCode: stateOf(reads.getCode),
      getTransactionCount: stateOf(reads.getNonce),
      async getStorage(address, slot) {
        const key = checked(slot, "a storage slot in hex");
        return stateOf((provider, account, tag) => reads.getStorage(provider, account, key, tag))(address);
      },
      async call({ to, data, from = `0x${"0".repeat(40)}` }) {
        const call = { from: checked(from, "an address"), data: checked(data, "bytes in hex"), gas: CALL_GAS };
        return stateOf((provider, account, tag) =>
          reads
            .callAt(provider, { ...call, to: account }, tag)
            .then((data) => ({ reverted: false, data }), asCallResult),
        )(to);
      },
      async getLogs({ address, topics, fromBlock, toBlock = number }) {
        for (const one of [address].flat()) checked(one, "an address");
        for (const topic of topics?.flat() ?? []) if (topic !== null) checked(topic, "a 32-byte hash");
        // To a provider, no address means every address.
        if (address.length === 0) return [];
        const range = { fromBlock: checkedNumber(fromBlock), toBlock: Math.min(checkedNumber(toBlock), number) };
        return readLogs(chain, block, { address, topics, ...range }, settings.maxLogRange);
      },
      async getTransaction(given) {
        const wanted = checked(given, "a 32-byte hash");
        const mined = await history((provider) => reads.getMinedTransaction(provider, wanted));
        return mined !== null && mined.blockNumber <= number ? mined : null;
      },
      at: async (wanted) => (wanted === number ? reader : readerOf(chain, await reader.getBlock(wanted), false)),
      async on(name) {
        const other = otherChain(name);
        return readerOf(other, await (latest ? reads.getHead(other) : blockOn(name, timestamp)), latest);
      },
    };
    return reader;
  }

  return {
    at: (block) => readerOf(rpc, block, false),
    latest: async () => readerOf(rpc, await reads.getHead(rpc), true),
    async close() {
      await Promise.all([...others.values()].map((other) => other.close()));
    },
  };
}

/** Stands in where there is no provider. Every read ends the validator with an error that gives the message. */
export function noChainReader(message: string): ChainReader {
  const refuse = () => Promise.reject(lastingError(message));
  return {
    getBlock: refuse,
    getBalance: refuse,
    getCode: refuse,
    getStorage: refuse,
    getTransactionCount: refuse,
    call: refuse,
    getLogs: refuse,
    getTransaction: refuse,
    at: refuse,
    on: refuse,
  };
}
