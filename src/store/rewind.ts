import { sql as raw } from "kysely";
import { type Checkpoint, saveCheckpoint } from "./checkpoints.js";
import type { Database, Sql } from "./database.js";

const NOT_ENDED = {
  settledOutcome: null,
  settledTransaction: null,
  endedBlock: null,
  endedMs: null,
  delivery: null,
  deliveryFailure: null,
  deliveryAttempts: 0,
  deliveredBlock: null,
  deliveredTransaction: null,
};

/**
 * A request keeps its id when it moves to another block, so a result that rests on the old block's state would still
 * settle it. Such batches are never sent again, and their nonces go to the next.
 */
async function withdrawBatches(sql: Sql, blockNumber: number): Promise<void> {
  const stale = sql
    .selectFrom("requests")
    .select("batchId")
    .where("blockNumber", ">", blockNumber)
    .where("readChain", "=", 1);
  await sql.deleteFrom("batches").where("id", "in", stale).execute();
  await sql.deleteFrom("transactions").where("batchId", "in", stale).execute();
}

/** Forgets what the chain told of the blocks after a checkpoint. Verdicts stay, and so do most signed transactions. */
export async function rewind(db: Database, checkpoint: Checkpoint): Promise<void> {
  const { ordinal, blockNumber } = checkpoint;
  const now = Date.now();
  await db.write(
    async (sql) => {
      await sql.deleteFrom("checkpoints").where("ordinal", ">", ordinal).execute();
      await saveCheckpoint(sql, checkpoint);
      await sql.deleteFrom("bindings").where("blockNumber", ">", blockNumber).execute();
      await withdrawBatches(sql, blockNumber);
      await sql
        .updateTable("batches")
        .set({ state: "sent", minedBlock: null })
        .where("state", "=", "mined")
        .where("minedBlock", ">", blockNumber)
        .execute();
      const sentAgain = raw`exists (select 1 from batches where batches.id = "batchId" and batches.state <> 'mined')`;
      await sql
        .updateTable("requests")
        .set({ ...NOT_ENDED, dueMs: now, state: raw`case when ${sentAgain} then 'batched' else 'seen' end` })
        .where("endedBlock", ">", blockNumber)
        .execute();
      await sql
        .updateTable("requests")
        .set({ state: "dropped", batchId: null, endedMs: now })
        .where("blockNumber", ">", blockNumber)
        .execute();
      await sql
        .updateTable("requests")
        .set({ delivery: "failed", deliveryAttempts: 0, deliveredBlock: null, deliveredTransaction: null, dueMs: now })
        .where("delivery", "=", "delivered")
        .where("deliveredBlock", ">", blockNumber)
        .execute();
    },
    { durable: false, wake: ["submit"] },
  );
}
