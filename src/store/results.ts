// From verdicts to batches.
import { sql as raw } from "kysely";
import type { KindName, Result } from "../chain/kind.js";
import { insertBatch, type NewBatch } from "./batches.js";
import type { Database } from "./database.js";
import type { StoredRequest } from "./schema.js";

const JUDGED = [
  ...(["id", "kind", "lane", "requestId", "validationId", "claimer", "details", "outcome", "answer"] as const),
  ...(["blockNumber", "blockHash", "judgedMs", "sends"] as const),
];
export type JudgedRequest = Pick<StoredRequest, (typeof JUDGED)[number]> & Result;

/** The results that are due to be sent, the oldest first. */
export function listJudged(db: Database, kinds: KindName[], limit: number): Promise<JudgedRequest[]> {
  return db.sql
    .selectFrom("requests")
    .select(JUDGED)
    .where("state", "=", "judged")
    .where("kind", "in", kinds)
    .where("dueMs", "<=", Date.now())
    .orderBy("dueMs")
    .limit(limit)
    .$castTo<JudgedRequest>()
    .execute();
}

/** When the first result that is waiting its turn is due. */
export async function nextResultDue(db: Database): Promise<number | null> {
  const first = await db.sql
    .selectFrom("requests")
    .select(({ fn }) => fn.min<number | null>("dueMs").as("dueMs"))
    .where("state", "=", "judged")
    .executeTakeFirstOrThrow();
  return first.dueMs;
}

/** Keeps results from being sent for now: until a time, or until their lane's budget allows it. */
export async function setAside(db: Database, ids: number[], change: { dueMs: number } | { state: "held" }) {
  if (ids.length === 0) return;
  await db.write(
    (sql) => sql.updateTable("requests").set(change).where("id", "in", ids).where("state", "=", "judged").execute(),
    { durable: false },
  );
}

class Overtaken extends Error {}

/** Stores a signed batch. Gives false, and stores nothing, when one of its requests has moved on since it was read. */
export async function saveSignedBatch(db: Database, batch: NewBatch, requests: JudgedRequest[]): Promise<boolean> {
  const read = new Map(requests.map(({ id, blockHash }) => [id, blockHash]));
  try {
    await db.write(
      async (sql) => {
        const taken = await sql
          .updateTable("requests")
          .set({ state: "batched", batchId: await insertBatch(sql, batch), sends: raw`sends + 1` })
          .where("id", "in", [...read.keys()])
          .where("state", "=", "judged")
          .returning(["id", "blockHash"])
          .execute();
        if (taken.filter(({ id, blockHash }) => read.get(id) === blockHash).length < read.size) throw new Overtaken();
      },
      { durable: false, wake: ["submit"] },
    );
    return true;
  } catch (error) {
    if (error instanceof Overtaken) return false;
    throw error;
  }
}
