// What webhooks are still to be told, and what they were told lately.
import { type Generated, type Selectable, sql as raw } from "kysely";
import { chunks } from "../chunks.js";
import type { Database, Sql } from "./database.js";
import type { StoredRequest } from "./schema.js";
import { ROWS_A_STATEMENT } from "./values.js";
import { listWebhooks, type WebhookRow } from "./webhooks.js";

interface MessagesTable {
  id: Generated<number>;
  webhookId: string;
  requestId: string;
  /** What `endingOf` gave. A request that ends in the same way again, after a reorg, gets no second message. */
  ending: string;
  endedBlock: number;
  state: "pending" | "delivered" | "abandoned";
  attempts: number;
  /** When it is tried next, or else when it was tried last. */
  dueMs: number;
  failure: string | null;
  /** Kept between attempts, so that each sends the same. */
  body: string | null;
}

declare module "./schema.js" {
  interface Schema {
    messages: MessagesTable;
  }
}

export type Message = Selectable<MessagesTable>;
export type MessageChange = Pick<Message, "state" | "attempts" | "dueMs" | "failure" | "body">;

/** The outcome on chain of a request that is settled, and otherwise its state. */
export const endingOf = (request: Pick<StoredRequest, "state" | "settledOutcome">): string =>
  request.settledOutcome ?? request.state;

/** Call it in the transaction that ends these requests, so that no crash comes between the two. */
export async function enqueueMessages(sql: Sql, ended: { requestId: string; lane: string }[]): Promise<void> {
  if (ended.length === 0) return;
  const webhooks = await listWebhooks(sql, [...new Set(ended.map(({ lane }) => lane))]);
  if (webhooks.length === 0) return;
  const requests = await sql
    .selectFrom("requests")
    .select(["requestId", "lane", "state", "settledOutcome", "endedBlock", "expiresAt"])
    .where(
      "requestId",
      "in",
      ended.map(({ requestId }) => requestId),
    )
    .orderBy("id")
    .execute();
  const fresh = { state: "pending" as const, attempts: 0, dueMs: Date.now(), failure: null, body: null };
  const messages = requests.flatMap((request) => {
    const { requestId, lane, expiresAt } = request;
    const endedBlock = request.endedBlock ?? 0;
    return webhooks
      .filter((hook) => hook.organization === lane && endedBlock > hook.sinceBlock && expiresAt >= hook.sinceTime)
      .map(({ id }) => ({ webhookId: id, requestId, ending: endingOf(request), endedBlock, ...fresh }));
  });
  for (const some of chunks(messages, ROWS_A_STATEMENT)) {
    await sql
      .insertInto("messages")
      .values(some)
      .onConflict((conflict) =>
        conflict
          .columns(["requestId", "webhookId", "ending"])
          .doUpdateSet({ ...fresh, endedBlock: raw.ref("excluded.endedBlock") })
          .where("messages.state", "<>", "delivered"),
      )
      .execute();
  }
}

/** The webhooks that have messages to be sent, each with the time at which its first is due. */
export async function listWaitingWebhooks({ sql }: Database): Promise<(WebhookRow & { dueMs: number })[]> {
  const firstDue = raw<number>`(select min("dueMs") from messages where state = 'pending' and "webhookId" = webhooks.id)`;
  const waiting = sql.selectFrom("webhooks").selectAll().select(firstDue.as("dueMs"));
  return waiting.where(firstDue, "is not", null).orderBy("dueMs").execute();
}

export function listDueMessages({ sql }: Database, webhookId: string, limit: number): Promise<Message[]> {
  return sql
    .selectFrom("messages")
    .selectAll()
    .where("state", "=", "pending")
    .where("webhookId", "=", webhookId)
    .where("dueMs", "<=", Date.now())
    .orderBy("dueMs")
    .limit(limit)
    .execute();
}

/** A message that was enqueued afresh meanwhile stays fresh, unless it has been delivered. */
export function saveAttempts(db: Database, attempts: [Message, MessageChange][]): Promise<void> {
  return db.write(
    async (sql) => {
      for (const [{ id, dueMs }, change] of attempts) {
        const row = sql.updateTable("messages").set(change).where("id", "=", id);
        await (change.state === "delivered" ? row : row.where("dueMs", "=", dueMs)).execute();
      }
    },
    { durable: false },
  );
}

/** Newest first. */
export function listMessages({ sql }: Database, webhookId: string, before: number, limit: number): Promise<Message[]> {
  const messages = sql.selectFrom("messages").selectAll().where("webhookId", "=", webhookId).where("id", "<", before);
  return messages.orderBy("id", "desc").limit(limit).execute();
}

/** Deletes some of the messages that were done with before a time, and tells whether there may be more. */
export async function pruneMessages(db: Database, beforeMs: number): Promise<boolean> {
  const old = await db.sql
    .selectFrom("messages")
    .select("id")
    .where("state", "in", ["delivered", "abandoned"])
    .where("webhookId", "in", db.sql.selectFrom("webhooks").select("webhooks.id"))
    .where("dueMs", "<", beforeMs)
    .limit(ROWS_A_STATEMENT)
    .execute();
  const ids = old.map(({ id }) => id);
  if (ids.length > 0) {
    const remove = (sql: Sql) => sql.deleteFrom("messages").where("id", "in", ids).where("state", "<>", "pending");
    await db.write((sql) => remove(sql).execute(), { durable: false });
  }
  return ids.length === ROWS_A_STATEMENT;
}
