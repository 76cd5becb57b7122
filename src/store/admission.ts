// How the watcher lets requests on to be judged, and ends those that the chain has ended without a log.
import { sql as raw } from "kysely";
import type { KindName, Settlement, Standing } from "../chain/kind.js";
import type { Database } from "./database.js";
import { enqueueMessages } from "./messages.js";
import { settle, type Settled } from "./news.js";
import { OPEN_STATES, type StoredRequest } from "./schema.js";

const SEEN = ["id", "kind", "requestId", "validationId", "claimer", "details", "blockNumber", "blockHash"] as const;
export type SeenRequest = Pick<StoredRequest, (typeof SEEN)[number]>;

/** Some of the requests that wait to be let on, of blocks up to `block`. */
export function listSeen(db: Database, kinds: KindName[], block: number, limit: number): Promise<SeenRequest[]> {
  return db.sql
    .selectFrom("requests")
    .select(SEEN)
    .where("state", "=", "seen")
    .where("kind", "in", kinds)
    .where("blockNumber", "<=", block)
    .limit(limit)
    .execute();
}

/** Whether any request waits for something that only reading the chain can tell. */
export async function awaitsChain(db: Database, kinds: KindName[]): Promise<boolean> {
  const waiting = db.sql.selectFrom("requests").select("id").where("state", "in", ["seen", "judged", "batched"]);
  return (await waiting.where("kind", "in", kinds).limit(1).execute()).length > 0;
}

/** Moves each request to where its standing at `block` puts it. */
export function admit(db: Database, requests: (SeenRequest & { standing: Standing })[], block: number) {
  const idsOf = (wanted: Standing) => requests.filter(({ standing }) => standing === wanted).map(({ id }) => id);
  const settlements = requests.flatMap(({ requestId, standing }): Settlement[] => {
    if (standing === "pending" || standing === "expired" || standing === "superseded") return [];
    const [outcome, deliveryFailure] = standing === "undelivered" ? (["pass", "0x"] as const) : [standing, null];
    return [{ requestId, outcome, deliveryFailure, blockNumber: block, transactionHash: null }];
  });
  const pending = idsOf("pending");

  return db.write(
    async (sql): Promise<Settled[]> => {
      const update = (ids: number[]) => sql.updateTable("requests").where("id", "in", ids);
      if (pending.length > 0) {
        const state = raw<
          "judged" | "judging"
        >`case when "judgedBlockHash" = "blockHash" then 'judged' else 'judging' end`;
        await update(pending).set({ state }).execute();
      }
      for (const state of ["expired", "superseded"] as const) {
        const ids = idsOf(state);
        if (ids.length === 0) continue;
        const ended = update(ids).set({ state, endedBlock: block, endedMs: Date.now() });
        await enqueueMessages(sql, await ended.returning(["requestId", "lane"]).execute());
      }
      return settlements.length > 0 ? settle(sql, settlements) : [];
    },
    { durable: false, wake: pending.length === requests.length ? ["judge", "attest"] : ["judge", "attest", "ended"] },
  );
}

/**
 * Sends back to `seen`, where the contract is asked about them, the requests whose batch was mined by `block` without
 * settling them. Each time that happens to a request, it waits twice as long, up to ten minutes.
 */
export async function releaseUnsettled(db: Database, block: number, finalBlock: number): Promise<void> {
  const wait = raw`case when sends < 2 then 0 when sends > 10 then 600000 else 500 * (1 << sends) end`;
  const underWay = raw`select 1 from batches
    where batches.id = "batchId" and (batches.state <> 'mined' or "minedBlock" > ${block})`;
  await db.write(
    async (sql) => {
      await sql
        .updateTable("requests")
        .set({ state: "seen", batchId: null, dueMs: raw`cast(${Date.now()} as bigint) + ${wait}` })
        .where("state", "=", "batched")
        .where(raw<boolean>`not exists (${underWay})`)
        .execute();
      const final = await sql
        .deleteFrom("batches")
        .where("state", "=", "mined")
        .where("minedBlock", "<=", finalBlock)
        .returning("id")
        .execute();
      for (const { id } of final) await sql.deleteFrom("transactions").where("batchId", "=", id).execute();
    },
    { durable: false },
  );
}

/** Sends back to `seen` the requests whose time is over. The contract then says whether they expired or were settled. */
export async function recallOverdue(db: Database, chainTime: number): Promise<void> {
  await db.write(
    (sql) =>
      sql
        .updateTable("requests")
        .set({ state: "seen", batchId: null })
        .where("state", "in", OPEN_STATES)
        .where("expiresAt", "<", chainTime)
        .execute(),
    { durable: false },
  );
}
