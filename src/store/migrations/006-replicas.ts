import { sql } from "kysely";
import type { Migration } from "../migrate.js";

export const up: Migration["up"] = async (db, dialect) => {
  if (dialect !== "postgres") return;
  const statements = [
    // PostgreSQL empties an unlogged table after a crash or a failover, which is when it may have lost writes. So every
    // role starts afresh then, and none goes on from a cursor that the store no longer has.
    `create unlogged table leases (role text primary key, token text not null, "endsAt" timestamptz not null)`,
    `create table turns ("requestId" text primary key, lane text not null, replica text not null)`,
    `create index turns_by_replica on turns (replica)`,
    // These few rows change all the time, and the default waits for a share of the table to be dead.
    `alter table turns set (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000)`,
    `alter table requests set (autovacuum_vacuum_scale_factor = 0.01, autovacuum_analyze_scale_factor = 0.01)`,
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
};
