import { sql } from "kysely";
import type { Migration } from "../migrate.js";

export const up: Migration["up"] = async (db, dialect) => {
  const id = dialect === "sqlite" ? "integer primary key autoincrement" : "bigserial primary key";
  const statements = [
    `create table webhooks (
      id text primary key,
      organization text not null,
      url text not null,
      "sinceBlock" bigint not null,
      "sinceTime" bigint not null,
      "createdBy" text not null,
      "createdMs" bigint not null
    )`,
    `create index webhooks_by_organization on webhooks (organization)`,
    `create table messages (
      id ${id},
      "webhookId" text not null,
      "requestId" text not null,
      ending text not null,
      "endedBlock" bigint not null,
      state text not null,
      attempts integer not null,
      "dueMs" bigint not null,
      failure text,
      body text,
      unique ("requestId", "webhookId", ending)
    )`,
    `create index messages_by_webhook on messages ("webhookId", id)`,
    `create index messages_by_state on messages (state, "webhookId", "dueMs")`,
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
};
