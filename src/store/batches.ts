import type { Selectable } from "kysely";
import type { Database, Sql } from "./database.js";
import type { BatchesTable, TransactionsTable } from "./schema.js";
import { charge, type Charges, today } from "./spending.js";

export type Batch = Selectable<BatchesTable>;
export type Attempt = TransactionsTable;

export interface NewBatch {
  recipient: string;
  data: string;
  gas: number;
  /** The worst case, by lane. */
  charges: Charges;
}

/** A batch that has its nonce and is not known to be mined, with its attempts in the order of their making. */
export interface InFlight extends Batch {
  nonce: number;
  attempts: Attempt[];
}

export async function insertBatch(sql: Sql, { charges, ...call }: NewBatch): Promise<number> {
  const day = today();
  await charge(sql, day, charges);
  const row = { ...call, state: "signed" as const, charges: JSON.stringify(charges), day };
  return (await sql.insertInto("batches").values(row).returning("id").executeTakeFirstOrThrow()).id;
}

/** Batches that wait for a key, or for a block with one of these keys. */
export async function countUnmined(db: Database, senders: string[]): Promise<number> {
  const rows = await db.sql.selectFrom("batches").select("sender").where("state", "in", ["signed", "sent"]).execute();
  return rows.filter(({ sender }) => sender === null || senders.includes(sender)).length;
}

export function firstSigned(db: Database): Promise<Batch | undefined> {
  return db.sql
    .selectFrom("batches")
    .selectAll()
    .where("state", "=", "signed")
    .orderBy("id")
    .limit(1)
    .executeTakeFirst();
}

/** By nonce. */
export async function listInFlight(db: Database, sender: string): Promise<InFlight[]> {
  const batches = await db.sql.selectFrom("batches").selectAll().where("state", "=", "sent").orderBy("nonce").execute();
  const own = batches.filter((batch): batch is Batch & { nonce: number } => batch.sender === sender);
  if (own.length === 0) return [];
  const ids = own.map(({ id }) => id);
  const attempts = await db.sql
    .selectFrom("transactions")
    .selectAll()
    .where("batchId", "in", ids)
    .orderBy("attempt")
    .execute();
  return own.map((batch) => ({ ...batch, attempts: attempts.filter(({ batchId }) => batchId === batch.id) }));
}

export async function highestNonce(db: Database, sender: string): Promise<number | null> {
  const highest = await db.sql
    .selectFrom("batches")
    .select(({ fn }) => fn.max<number | null>("nonce").as("nonce"))
    .where("sender", "=", sender)
    .executeTakeFirstOrThrow();
  return highest.nonce;
}

/** Gives a batch its key and nonce, with its first attempt, durably. False when another key took it first. */
export function saveFirstAttempt(
  db: Database,
  taken: { sender: string; nonce: number; gas: number },
  attempt: Attempt,
): Promise<boolean> {
  return db.write(async (sql) => {
    const { numUpdatedRows } = await sql
      .updateTable("batches")
      .set({ state: "sent", ...taken })
      .where("id", "=", attempt.batchId)
      .where("state", "=", "signed")
      .executeTakeFirstOrThrow();
    if (numUpdatedRows > 0) await sql.insertInto("transactions").values(attempt).execute();
    return numUpdatedRows > 0;
  });
}

/** Stores a replacement durably, with what it changes in the call. False when a reorg has withdrawn the batch. */
export function saveAttempt(db: Database, attempt: Attempt, call: Omit<NewBatch, "charges">): Promise<boolean> {
  return db.write(async (sql) => {
    const { numUpdatedRows } = await sql
      .updateTable("batches")
      .set(call)
      .where("id", "=", attempt.batchId)
      .executeTakeFirstOrThrow();
    if (numUpdatedRows > 0) await sql.insertInto("transactions").values(attempt).execute();
    return numUpdatedRows > 0;
  });
}

/** Makes the budgets hold `gasUsed` for a batch, shared out as its charges were. */
async function correctCharges(sql: Sql, batch: Pick<Batch, "day" | "charges">, gasUsed: number): Promise<string> {
  const before = Object.entries(JSON.parse(batch.charges) as Charges);
  const total = before.reduce((sum, [, gas]) => sum + gas, 0);
  const share = (gas: number) => (total === 0 ? 0 : Math.round((gas / total) * gasUsed));
  await charge(sql, batch.day, Object.fromEntries(before.map(([lane, gas]) => [lane, share(gas) - gas])));
  return JSON.stringify(Object.fromEntries(before.map(([lane, gas]) => [lane, share(gas)])));
}

/** About a hundred results. More such batches follow, so the watcher reads their logs together, at its own pace. */
const CROWDED_DATA_LENGTH = 25_000;

/**
 * Its nonce is spent by `block`. The watcher finds out what became of its requests. Without a receipt, the budgets
 * keep its worst case.
 */
export async function markMined(db: Database, batch: Batch, block: number, gasUsed?: number): Promise<void> {
  await db.write(
    async (sql) => {
      // The charges are read under the row's lock: the batch may have been discarded or corrected since it was listed.
      const row = sql.updateTable("batches").where("id", "=", batch.id);
      const mined = await row
        .set({ state: "mined", minedBlock: block })
        .returning(["day", "charges"])
        .executeTakeFirst();
      if (mined && gasUsed !== undefined)
        await row.set({ charges: await correctCharges(sql, mined, gasUsed) }).execute();
    },
    { durable: false, wake: batch.data.length < CROWDED_DATA_LENGTH ? ["watch", "attest"] : ["attest"] },
  );
}

/** The chain's nonce is back at `nonce`, so what was mined from there on no longer is. */
export async function markUnmined(db: Database, sender: string, nonce: number): Promise<void> {
  const mined = db.sql.selectFrom("batches").select("id").where("sender", "=", sender).where("nonce", ">=", nonce);
  const ids = (await mined.where("state", "=", "mined").execute()).map(({ id }) => id);
  if (ids.length === 0) return;
  await db.write(
    (sql) => sql.updateTable("batches").set({ state: "sent", minedBlock: null }).where("id", "in", ids).execute(),
    {
      durable: false,
    },
  );
}

/** Lets a batch's requests go out in another, though this one keeps its nonce and may still be mined. */
export async function releaseRequests(db: Database, { id }: Batch): Promise<void> {
  await db.write(
    (sql) =>
      sql
        .updateTable("requests")
        .set({ batchId: null })
        .where("state", "=", "batched")
        .where("batchId", "=", id)
        .execute(),
    { durable: false },
  );
}

/** Whether a batch of this key counts as mined while the watcher has not seen what became of its requests. */
export async function hasUnseenResults(db: Database, sender: string): Promise<boolean> {
  const found = await db.sql
    .selectFrom("requests")
    .select("id")
    .where("state", "=", "batched")
    .where(
      "batchId",
      "in",
      db.sql.selectFrom("batches").select("id").where("state", "=", "mined").where("sender", "=", sender),
    )
    .limit(1)
    .execute();
  return found.length > 0;
}

/** Whether a call of the function with this selector waits for a key or for a block. */
export async function isCalling(db: Database, selector: string): Promise<boolean> {
  const unmined = db.sql.selectFrom("batches").select("id").where("state", "in", ["signed", "sent"]);
  return (await unmined.where("data", "like", `${selector}%`).limit(1).execute()).length > 0;
}

/** Drops a batch that no pool holds, or that of a key which is no longer ours. The watcher releases its requests. */
export async function discardBatch(db: Database, batch: Batch): Promise<void> {
  await db.write(
    async (sql) => {
      const gone = await sql
        .deleteFrom("batches")
        .where("id", "=", batch.id)
        .where("state", "=", batch.state)
        .returning(["day", "charges"])
        .executeTakeFirst();
      if (!gone) return;
      await sql.deleteFrom("transactions").where("batchId", "=", batch.id).execute();
      await correctCharges(sql, gone, 0);
    },
    { durable: false, wake: ["watch", "attest"] },
  );
}

/** Unmined batches of keys other than these. */
export function listOrphans(db: Database, senders: string[]): Promise<Batch[]> {
  return db.sql
    .selectFrom("batches")
    .selectAll()
    .where("state", "=", "sent")
    .where("sender", "not in", senders)
    .execute();
}

/** Stores, durably, a call that is made only to spend a nonce. */
export async function saveFiller(
  db: Database,
  sender: string,
  nonce: number,
  gas: number,
  attempt: Omit<Attempt, "batchId">,
) {
  await db.write(async (sql) => {
    const batchId = await insertBatch(sql, { recipient: sender, data: "0x", gas, charges: {} });
    await sql.updateTable("batches").set({ state: "sent", sender, nonce }).where("id", "=", batchId).execute();
    await sql
      .insertInto("transactions")
      .values({ ...attempt, batchId })
      .execute();
  });
}
