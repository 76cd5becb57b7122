import { Kysely, PostgresDialect, type PostgresPoolClient } from "kysely";
import pg from "pg";
import type { Sql } from "../database.js";
import { causeOf, codeOf } from "./failures.js";
import type { Server } from "./url.js";

export interface PoolOptions {
  connections: number;
  statementMs: number;
}

const CONNECT_MS = 5000;
/** How long a transaction may keep its locks while its process says nothing. Shorter than a lease. */
export const SILENT_MS = 8000;
/** What the server is given, beyond its own time-out, to say so. */
const REPLY_MS = 3000;

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);
types.setTypeParser(pg.types.builtins.NUMERIC, Number);

/** PostgreSQL's text cannot hold NUL, and one in a claimer's words must not fail a write that many requests share. */
const storable = (value: unknown) => (typeof value === "string" ? value.replaceAll("\0", "\uFFFD") : value);

export function clientConfig({ url }: Server, statementMs: number): pg.ClientConfig {
  return {
    connectionString: url,
    types,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    connectionTimeoutMillis: CONNECT_MS,
    statement_timeout: statementMs,
    idle_in_transaction_session_timeout: SILENT_MS,
  };
}

/** A pool on which nothing waits for ever, not even for a server that has vanished without closing its sockets. */
export function openPool(server: Server, { connections, statementMs }: PoolOptions): Sql {
  const pool = new pg.Pool({ ...clientConfig(server, statementMs), max: connections, idleTimeoutMillis: 60_000 });
  // A connection that breaks between two statements fails the next. Unheard, its event would end the process.
  pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
  const failure = (cause: string, code: string) =>
    Object.assign(new Error(`PostgreSQL at ${server.name}: ${cause}`), { code });

  async function connect(): Promise<PostgresPoolClient> {
    const client = await pool.connect().catch((error: unknown) => {
      throw failure(causeOf(error), codeOf(error));
    });
    let broken = false;

    async function query(text: string, values: unknown[]) {
      const timer = setTimeout(
        () => client.connection.stream.destroy(failure("no answer", "ETIMEDOUT")),
        statementMs + REPLY_MS,
      );
      try {
        return await client.query(text, values.map(storable));
      } catch (error) {
        // After a failover, only a new connection finds the new primary.
        broken ||= !(error instanceof pg.DatabaseError) || error.severity !== "ERROR" || error.code === "25006";
        throw error;
      } finally {
        clearTimeout(timer);
      }
    }

    return {
      // Kysely would report the failed rollback in place of what broke the connection.
      query: ((text: string, values: unknown[]) =>
        broken && text === "rollback" ? Promise.resolve({}) : query(text, values)) as PostgresPoolClient["query"],
      release: (discard?: boolean) => client.release(broken || discard),
    };
  }

  return new Kysely({ dialect: new PostgresDialect({ pool: { connect, end: () => pool.end() } }) });
}
