// From verdicts to batches.
import { sql as raw } from "kysely";
import type { KindName, Result } from "../chain/kind.js";
import { insertBatch, type NewBatch } from "./batches.js";
import type { Database } from "./database.js";
import type { StoredRequest } from "./schema.js";
import { listLanes } from "./verdicts.js";

const JUDGED = [
  ...(["id", "kind", "lane", "requestId", "validationId", "claimer", "details", "outcome", "answer"] as const),
  ...(["blockNumber", "blockHash", "judgedMs", "sends"] as const),
];
export type JudgedRequest = Pick<StoredRequest, (typeof JUDGED)[number]> & Result;

/** How many lanes share a batch. Those that have waited longest come first. */
const LANES_A_LIST = 16;

/**
 * Some of the results that are due to be sent. Lanes take turns, each with its oldest first, so that one's backlog
 * delays no other and is never sorted whole.
 */
export async function listJudged(db: Database, kinds: KindName[], limit: number): Promise<JudgedRequest[]> {
  const now = Date.now();
  const due = (await listLanes(db, "judged")).filter(({ dueMs }) => dueMs <= now).sort((a, b) => a.dueMs - b.dueMs);
  const share = Math.ceil(limit / Math.min(due.length, LANES_A_LIST));
  const lists: JudgedRequest[][] = [];
  for (const { lane } of due) {
    const list = await db.sql
      .selectFrom("requests")
      .select(JUDGED)
      .where("state", "=", "judged")
      .where("lane", "=", lane)
      .where("kind", "in", kinds)
      .where("dueMs", "<=", now)
      .orderBy("dueMs")
      .limit(share)
      .$castTo<JudgedRequest>()
      .execute();
    if (list.length > 0 && lists.push(list) === LANES_A_LIST) break;
  }
  const turns = lists.flatMap((list) => list.map((request, turn) => ({ request, turn })));
  return turns
    .sort((a, b) => a.turn - b.turn)
    .slice(0, limit)
    .map(({ request }) => request);
}

/** Whether at least so many results are due to be sent. */
export async function areDue(db: Database, count: number): Promise<boolean> {
  const due = db.sql.selectFrom("requests").select("id").where("state", "=", "judged").where("dueMs", "<=", Date.now());
  const last = due.limit(1).offset(count - 1);
  return (await last.executeTakeFirst()) !== undefined;
}

/** When the first result that is waiting its turn is due; Infinity when there is none. */
export async function nextResultDue(db: Database): Promise<number> {
  return (await listLanes(db, "judged")).reduce((first, { dueMs }) => Math.min(first, dueMs), Infinity);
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
