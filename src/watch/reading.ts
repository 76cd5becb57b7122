import type { ChainNews } from "../chain/kind.js";
import { createLogWindow } from "../chain/log-window.js";
import { getHead } from "../chain/reads.js";
import { type Head, RpcError } from "../chain/types.js";
import type { Log } from "../sdk/chain-reader.js";
import type { Checkpoint, Tally } from "../store/checkpoints.js";
import { recordNews, type Settled } from "../store/news.js";
import { isOnChain, type WatchContext } from "./cursor.js";
import { withCount, withRequests } from "./tally.js";

/** About how many logs one call should bring, so that memory does not grow with a backlog. */
const LOGS_A_READ = 1000;

export function reportSettled({ log, metrics }: WatchContext, settled: Settled[]): void {
  const now = Date.now();
  for (const { requestId, settledOutcome: outcome, settledTransaction: transaction, delivery, seenMs } of settled) {
    if (transaction !== null) metrics.settleSeconds.observe((now - seenMs) / 1000);
    if (delivery !== null) metrics.failedDeliveries.inc();
    if (delivery === null) log.info({ requestId, outcome, transaction }, "settled");
    else log.warn({ requestId, outcome, transaction }, "settled, but its callback failed");
  }
}

/** The logs and the contract's own count are of different forks. */
export class Overcounted extends Error {
  constructor(readonly counts: Record<string, number>) {
    super("the provider has shown more requests than the contract has counted");
  }
}

/** Reads logs into the store, a window at a time. Each step gives the new cursor. */
export function createReading(
  context: WatchContext,
  { maxRange, firstBlock }: { maxRange: number; firstBlock?: number },
) {
  const { db, rpc, metrics } = context;
  const kinds = [...context.kinds.values()];
  const address = kinds.map((kind) => kind.address);
  const window = createLogWindow({ rpc, maxRange });
  let span = 8;

  async function countAt(head: Head): Promise<Record<string, number>> {
    const counts = kinds.map(async (kind) => [kind.address, await kind.count(head)] as const);
    return Object.fromEntries(await Promise.all(counts));
  }

  /**
   * A settlement in a sibling block would end a request that is still open. One reply is of one fork, so its last log
   * vouches for the rest.
   */
  async function refuseSiblings(logs: Log[], head: Head): Promise<void> {
    const last = logs.at(-1);
    if (!last || (await isOnChain(rpc, last, head))) return;
    rpc.distrust("it gave logs of a block that is not on the chain");
    throw new RpcError("lag", `the logs of block ${last.blockNumber} are of another fork`);
  }

  async function record(logs: Log[], head: Head, cursor: Checkpoint, counts?: Record<string, number>) {
    await refuseSiblings(logs, head);
    const news: ChainNews[] = [];
    const tallies = { ...cursor.tallies };
    for (const kind of kinds) {
      const own = logs.filter((log) => log.address === kind.address);
      const told = await kind.decode(own, head);
      news.push(told);
      let tally: Tally = withRequests(tallies[kind.address] ?? { last: 0, nextFrom: 0, gaps: [] }, told.requests);
      const count = counts?.[kind.address];
      if (counts && count !== undefined) {
        if (count < tally.last) throw new Overcounted(counts);
        tally = withCount(tally, count, head);
      }
      // What came before the operator's own first block is not missing, but left out.
      tallies[kind.address] = firstBlock ? { ...tally, gaps: tally.gaps.filter(({ from }) => from > 1) } : tally;
      metrics.requests.inc({ kind: kind.name }, told.requests.length);
    }
    const moved = { ...cursor, tallies };
    reportSettled(context, await recordNews(db, news, moved));
    return moved;
  }

  /** How far to read. With many requests ahead, windows start small and follow how crowded the blocks prove to be. */
  function reach(cursor: Checkpoint, head: Head, counts: Record<string, number>): number {
    const ahead = address.reduce((sum, at) => sum + (counts[at] ?? 0) - (cursor.tallies[at]?.last ?? 0), 0);
    if (ahead <= LOGS_A_READ) return head.number;
    const even = ((head.number - cursor.blockNumber) * LOGS_A_READ) / ahead;
    return Math.min(head.number, cursor.blockNumber + Math.ceil(Math.min(span, even)));
  }

  return {
    /** Reads on from the cursor, towards `head`. */
    async forward(cursor: Checkpoint, head: Head): Promise<{ cursor: Checkpoint; logs: number }> {
      const fromBlock = cursor.blockNumber + 1;
      const counting = countAt(head);
      const read = (toBlock: number) => window.read({ address, fromBlock, toBlock });
      const reading =
        head.number - fromBlock < 2 ? read(head.number) : counting.then((counts) => read(reach(cursor, head, counts)));
      const [counts, { logs, toBlock }] = await Promise.all([counting, reading]);
      span = Math.min(maxRange, span * 2, ((toBlock - fromBlock + 1) * LOGS_A_READ) / logs.length);

      const last = toBlock === head.number ? head : await getHead(rpc, toBlock);
      const next = { ...cursor, ordinal: cursor.ordinal + 1, blockNumber: last.number, blockHash: last.hash };
      return { cursor: await record(logs, head, next, last === head ? counts : undefined), logs: logs.length };
    },

    /** Reads again some blocks that are behind the cursor. */
    async again(cursor: Checkpoint, head: Head, fromBlock: number, last: number) {
      const { logs, toBlock } = await window.read({ address, fromBlock, toBlock: last });
      return { cursor: await record(logs, head, cursor), toBlock };
    },
  };
}

export type Reading = ReturnType<typeof createReading>;
