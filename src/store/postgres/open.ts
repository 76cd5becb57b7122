import { setTimeout as sleep } from "node:timers/promises";
import { sql as raw } from "kysely";
import { backoff } from "../../backoff.js";
import { UsageError } from "../../errors.js";
import type { Log } from "../../log.js";
import type { Database, Sql } from "../database.js";
import { migrate } from "../migrate.js";
import { connectPostgres } from "./database.js";
import { causeOf, isOutage } from "./failures.js";
import { openPool } from "./pool.js";
import { installQueue } from "./queue.js";
import { transact } from "./transaction.js";
import { readServer, type Server } from "./url.js";

export interface PostgresOptions {
  log: Log;
  connections: number;
  /** Ends the wait for a server that is down. */
  signal?: AbortSignal;
  /** Told each time that the server is found down. */
  onOutage?: (reason: string) => Promise<void>;
}

/** A migration may index a large table, and the other replicas wait for it. */
const SET_UP_MS = 3_600_000;

/** Lends a connection whose statements may take long. */
export async function withPatience<Value>(server: Server, work: (sql: Sql) => Promise<Value>): Promise<Value> {
  const sql = openPool(server, { connections: 1, statementMs: SET_UP_MS });
  try {
    const { rows } = await raw<{ server_encoding: string }>`show server_encoding`.execute(sql);
    if (rows[0]?.server_encoding === "UTF8") return await work(sql);
    throw new UsageError(`The database ${server.name} cannot hold every character. Create it with ENCODING 'UTF8'.`);
  } finally {
    await sql.destroy();
  }
}

export const unusable = (error: unknown): UsageError =>
  error instanceof UsageError
    ? error
    : new UsageError(
        `Cannot open the store: ${causeOf(error)}. Check the URL, that the database exists, and that its user owns it.`,
      );

/** Brings the store up to date and connects. A server that is down is waited for; one that refuses us is not. */
export async function openPostgres(url: string, options: PostgresOptions): Promise<Database> {
  const { log, connections, signal, onOutage } = options;
  const server = readServer(url);
  for (let failures = 0; ; failures++) {
    try {
      await withPatience(server, async (sql) => {
        await migrate({ dialect: "postgres", write: (work) => transact(sql, work, {}) });
        await transact(sql, installQueue, {});
      });
      return connectPostgres(server, connections, log);
    } catch (error) {
      if (!isOutage(error)) throw unusable(error);
      const reason = `the store is out of reach: ${causeOf(error)}`;
      if (failures % 10 === 0) log.error(`${reason}. Check ORACLE_DATABASE_URL. Trying again.`);
      await onOutage?.(reason);
      await sleep(backoff(failures + 1, 200, 2000), undefined, { signal });
    }
  }
}
