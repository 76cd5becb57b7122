import { readdirSync } from "node:fs";
import { type Kysely, sql } from "kysely";
import { UsageError } from "../errors.js";
import type { Database } from "./database.js";

/** A file in migrations/. They run once each, in the order of their names. One that was released is never edited. */
export interface Migration {
  up: (db: Kysely<unknown>, dialect: Database["dialect"]) => Promise<void>;
}

const FOLDER = new URL("migrations/", import.meta.url);

/** Brings a store up to date in one transaction, so that it is never left between two versions. */
export async function migrate(database: Pick<Database, "dialect" | "write">): Promise<void> {
  const files = readdirSync(FOLDER).filter((file) => file.endsWith(".js"));
  const migrations = new Map<string, Migration>();
  for (const file of files.sort())
    migrations.set(file.slice(0, -3), (await import(`${FOLDER.href}${file}`)) as Migration);

  await database.write(async (db) => {
    // Replicas that start together take turns.
    if (database.dialect === "postgres") await sql`select pg_advisory_xact_lock(hashtext('migrations'))`.execute(db);
    await sql`create table if not exists migrations (name text primary key)`.execute(db);
    const { rows } = await sql<{ name: string }>`select name from migrations`.execute(db);
    for (const { name } of rows) {
      if (migrations.delete(name)) continue;
      throw new UsageError(
        `The store was written by a later release (${name}). Run that release, or restore a backup.`,
      );
    }
    for (const [name, { up }] of migrations) {
      await up(db as Kysely<unknown>, database.dialect);
      await sql`insert into migrations (name) values (${name})`.execute(db);
    }
  });
}
