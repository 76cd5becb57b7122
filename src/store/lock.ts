import { sql as raw } from "kysely";
import type { Database, Sql } from "./database.js";

/**
 * Makes the writes that name the same thing run one after another, as all do in SQLite. Call it first in a write that
 * reads and then decides, such as one that counts rows against a limit.
 */
export async function lockName({ dialect }: Pick<Database, "dialect">, sql: Sql, name: string): Promise<void> {
  if (dialect === "postgres") await raw`select pg_advisory_xact_lock(hashtext(${name}))`.execute(sql);
}
