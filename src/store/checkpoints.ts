import type { Database, Sql } from "./database.js";

/** Requests that were counted but not seen, and the blocks in which they must be. All ends are included. */
export interface Gap {
  from: number;
  to: number;
  fromBlock: number;
  toBlock: number;
  /** The time of `toBlock`, in seconds. */
  time: number;
}

/** Which of one contract's requests have been read. */
export interface Tally {
  /** The highest sequence that is known to exist. */
  last: number;
  /** No later request is in a block before this one. */
  nextFrom: number;
  gaps: Gap[];
}

/** A block up to which the chain has been read. The latest is the cursor; the others are where a reorg may return. */
export interface Checkpoint {
  ordinal: number;
  blockNumber: number;
  blockHash: string;
  /** By contract. */
  tallies: Record<string, Tally>;
}

/** This many of the latest are kept, and as many again at this spacing before them. */
const KEPT = 256;

/** Oldest first. */
export async function listCheckpoints(db: Database): Promise<Checkpoint[]> {
  const rows = await db.sql.selectFrom("checkpoints").selectAll().orderBy("ordinal").execute();
  return rows.map((row) => ({ ...row, tallies: JSON.parse(row.tallies) as Checkpoint["tallies"] }));
}

export async function saveCheckpoint(sql: Sql, checkpoint: Checkpoint): Promise<void> {
  const row = { ...checkpoint, tallies: JSON.stringify(checkpoint.tallies) };
  await sql
    .insertInto("checkpoints")
    .values(row)
    .onConflict((conflict) => conflict.column("ordinal").doUpdateSet(row))
    .execute();
  const { ordinal } = checkpoint;
  const stale = ordinal % KEPT === 0 ? ordinal - KEPT * KEPT : ordinal - KEPT;
  // The first is before every request, so it serves for a reorg of any depth.
  if (stale > 0) await sql.deleteFrom("checkpoints").where("ordinal", "=", stale).execute();
}
