import { insertBatch, type NewBatch } from "./batches.js";
import type { Database } from "./database.js";
import type { StoredRequest } from "./schema.js";

const UNDELIVERED = ["id", "requestId", "lane", "validationId", "claimer", "dueMs", "deliveryAttempts"] as const;
export type Undelivered = Pick<StoredRequest, (typeof UNDELIVERED)[number]>;

/** Passes whose callback failed and that we still try to deliver, those due first coming first. */
export function listUndelivered(db: Database, limit: number): Promise<Undelivered[]> {
  return db.sql
    .selectFrom("requests")
    .select(UNDELIVERED)
    .where("delivery", "=", "failed")
    .where("kind", "=", "validation")
    .orderBy("dueMs")
    .limit(limit)
    .execute();
}

export type DeliveryChange = Partial<
  Pick<StoredRequest, "delivery" | "deliveryFailure" | "deliveryAttempts" | "dueMs">
>;

/** Notes a try at delivering a pass, with the call to send if there is one. */
export async function saveDeliveryAttempt(db: Database, id: number, change: DeliveryChange, call?: NewBatch) {
  await db.write(
    async (sql) => {
      const row = sql.updateTable("requests").set(change).where("id", "=", id).where("delivery", "=", "failed");
      const { numUpdatedRows } = await row.executeTakeFirstOrThrow();
      if (call && numUpdatedRows > 0) await insertBatch(sql, call);
    },
    { durable: false, wake: call ? ["submit"] : [] },
  );
}
