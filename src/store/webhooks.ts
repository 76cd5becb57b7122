import type { Sql } from "./database.js";

export interface WebhookRow {
  id: string;
  organization: string;
  url: string;
  /** The chain's head when it was made. What ended before is history, which a rebuilt store reads again. */
  sinceBlock: number;
  sinceTime: number;
  createdBy: string;
  createdMs: number;
}

declare module "./schema.js" {
  interface Schema {
    webhooks: WebhookRow;
  }
}

export function listWebhooks(sql: Sql, organizations: string[]): Promise<WebhookRow[]> {
  return sql
    .selectFrom("webhooks")
    .selectAll()
    .where("organization", "in", organizations)
    .orderBy("createdMs")
    .execute();
}

export async function saveWebhook(sql: Sql, webhook: WebhookRow): Promise<void> {
  await sql.insertInto("webhooks").values(webhook).execute();
}

export async function deleteWebhook(sql: Sql, id: string): Promise<void> {
  await sql.deleteFrom("webhooks").where("id", "=", id).execute();
  await sql.deleteFrom("messages").where("webhookId", "=", id).execute();
}
