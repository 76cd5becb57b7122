import type { Database } from "./database.js";
import { migrate } from "./migrate.js";
import { openSqlite } from "./sqlite.js";

/** Opens the store that `databaseUrl` names, and brings it up to date. */
export async function openDatabase(databaseUrl: string): Promise<Database> {
  const database = openSqlite(databaseUrl);
  try {
    await migrate(database);
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}
