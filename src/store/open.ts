import { pino } from "pino";
import type { Database } from "./database.js";
import { migrate } from "./migrate.js";
import type { PostgresOptions } from "./postgres/open.js";
import { isPostgresUrl } from "./postgres/url.js";
import { openSqlite } from "./sqlite.js";

/** Opens the store that `databaseUrl` names, and brings it up to date. */
export async function openDatabase(databaseUrl: string, options: Partial<PostgresOptions> = {}): Promise<Database> {
  if (isPostgresUrl(databaseUrl)) {
    // A command's standard output is its result.
    const { log = pino({ level: "warn", base: undefined }, process.stderr), connections = 8 } = options;
    const { openPostgres } = await import("./postgres/open.js");
    return openPostgres(databaseUrl, { ...options, log, connections });
  }
  const database = openSqlite(databaseUrl);
  try {
    await migrate(database);
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}
