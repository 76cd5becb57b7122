import type { Kinds } from "../chain/kind.js";
import { findBlockAt, getHead } from "../chain/reads.js";
import type { Head, Rpc } from "../chain/types.js";
import type { Log } from "../log.js";
import type { Metrics } from "../monitor/metrics.js";
import { type Checkpoint, listCheckpoints, saveCheckpoint } from "../store/checkpoints.js";
import type { Database } from "../store/database.js";
import { rewind } from "../store/rewind.js";

export interface WatchContext {
  db: Database;
  rpc: Rpc;
  kinds: Kinds;
  log: Log;
  metrics: Metrics;
}

/** The stored cursor. A new store, or a contract that is new to it, starts where the contract was deployed. */
export async function loadCursor({ db, rpc, kinds, log }: WatchContext, firstBlock?: number): Promise<Checkpoint> {
  const stored = (await listCheckpoints(db)).at(-1);
  const unknown = [...kinds.values()].filter(({ address }) => !stored?.tallies[address]);
  if (stored && unknown.length === 0) return stored;

  const head = await getHead(rpc);
  const deployedAt = Math.min(...unknown.map((kind) => kind.deployedAt));
  const before = firstBlock ? await getHead(rpc, firstBlock - 1) : await findBlockAt(rpc, deployedAt - 1, head);
  const cursor = stored ?? { ordinal: 0, blockNumber: before.number, blockHash: before.hash, tallies: {} };
  for (const { address } of unknown) cursor.tallies[address] = { last: 0, nextFrom: before.number + 1, gaps: [] };
  await db.write((sql) => saveCheckpoint(sql, cursor), { durable: false });
  log.info({ block: before.number + 1 }, "reads the chain from here");
  return cursor;
}

type InBlock = Pick<Checkpoint, "blockNumber" | "blockHash">;

export async function isOnChain(rpc: Rpc, { blockNumber, blockHash }: InBlock, head: Head): Promise<boolean> {
  if (blockNumber > head.number) return false;
  if (blockNumber === head.number) return blockHash === head.hash;
  if (blockNumber === head.number - 1) return blockHash === head.parentHash;
  return blockHash === (await getHead(rpc, blockNumber)).hash;
}

/** Goes back to the latest checkpoint that is still on the chain and that `usable` accepts. */
export async function goBack(
  context: WatchContext,
  head: Head,
  usable: (to: Checkpoint) => boolean,
): Promise<Checkpoint> {
  const { db, rpc, kinds, log, metrics } = context;
  const checkpoints = await listCheckpoints(db);
  // Those still on the chain come first. The very first is before every request, so it needs no proof.
  let [good, bad] = [0, checkpoints.length];
  for (let step = 1; bad - good > 1; step *= 2) {
    const at = Math.max(bad - step, (good + bad) >> 1);
    const checkpoint = checkpoints[at] as Checkpoint;
    if (usable(checkpoint) && (await isOnChain(rpc, checkpoint, head))) good = at;
    else bad = at;
  }
  const cursor = checkpoints[good] as Checkpoint;
  if (good === 0) {
    const first = await getHead(rpc, Math.min(cursor.blockNumber, head.number));
    [cursor.blockNumber, cursor.blockHash] = [first.number, first.hash];
  }
  for (const kind of kinds.values()) kind.forget();
  await rewind(db, cursor);
  metrics.reorgs.inc();
  log.warn({ from: checkpoints.at(-1)?.blockNumber, to: cursor.blockNumber }, "the chain has changed: went back");
  return cursor;
}
