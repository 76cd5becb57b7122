import { EventEmitter } from "node:events";
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import Sqlite from "better-sqlite3";
import { Kysely, SqliteDialect } from "kysely";
import { messageOf, UsageError } from "../errors.js";
import type { Database } from "./database.js";
import type { Schema } from "./schema.js";
import { createStatements } from "./statements.js";

/** The system releases this lock however the process ends, which a file that holds a process id cannot promise. */
function lock(path: string): Sqlite.Database {
  const file = new Sqlite(`${path}.lock`, { timeout: 1000 });
  try {
    file.pragma("journal_mode = MEMORY");
    file.exec("BEGIN EXCLUSIVE");
    return file;
  } catch (error) {
    file.close();
    if ((error as { code?: string }).code !== "SQLITE_BUSY") throw error;
    throw new UsageError(
      `Another process is using ${path}. Stop it, or give this one its own ORACLE_DATABASE_URL. ` +
        "Replicas that share a store need PostgreSQL.",
    );
  }
}

function open(path: string): { file: Sqlite.Database; held: Sqlite.Database } {
  let held: Sqlite.Database | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    held = lock(path);
    // Waiting for a lock blocks the whole process, so a write gives up soon and is tried again.
    const file = new Sqlite(path, { timeout: 100 });
    file.pragma("journal_mode = WAL");
    file.pragma("wal_autocheckpoint = 4000");
    // A statement that changes many rows would otherwise keep its own undo journal in a temporary file.
    file.pragma("temp_store = MEMORY");
    return { file, held };
  } catch (error) {
    held?.close();
    if (error instanceof UsageError) throw error;
    throw new UsageError(
      `Cannot open the store ${path}: ${messageOf(error)}. ` +
        "Set ORACLE_DATABASE_URL to a SQLite file in a folder that this user can write.",
    );
  }
}

/** Taken for a path, a URL would put its password in a message, or in the name of a folder. */
export function refuseOtherUrl(path: string): void {
  if (!path.includes("://")) return;
  throw new UsageError("ORACLE_DATABASE_URL must be a SQLite file's path, or a URL that starts with postgres://.");
}

export function openSqlite(path: string): Database {
  refuseOtherUrl(path);
  const { file, held } = open(path);
  const prepare = createStatements(file);
  const sql = new Kysely<Schema>({ dialect: new SqliteDialect({ database: { prepare, close: () => file.close() } }) });
  const topics = new EventEmitter().setMaxListeners(0);
  let syncing: boolean | undefined;

  const database: Database = {
    dialect: "sqlite",
    sql,
    async write(work, { durable = true, wake = [] } = {}) {
      const value = await sql.connection().execute((connection) => {
        if (syncing !== durable) file.pragma(`synchronous = ${durable ? "FULL" : "NORMAL"}`);
        syncing = durable;
        return connection.transaction().execute(work);
      });
      for (const topic of wake) topics.emit(topic);
      return value;
    },
    wake: (topic) => void topics.emit(topic),
    onWake(topic, listener) {
      topics.on(topic, listener);
      return () => void topics.off(topic, listener);
    },
    hold: (_role, start) => start(database),
    async close() {
      await sql.destroy();
      file.close();
      held.close();
    },
  };
  return database;
}
