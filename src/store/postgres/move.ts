import Sqlite from "better-sqlite3";
import { type Kysely, sql as raw } from "kysely";
import { messageOf, UsageError } from "../../errors.js";
import type { Sql } from "../database.js";
import { migrate } from "../migrate.js";
import { openDatabase } from "../open.js";
import { ROWS_A_STATEMENT } from "../values.js";
import { causeOf } from "./failures.js";
import { unusable, withPatience } from "./open.js";
import { transact } from "./transaction.js";
import { isPostgresUrl, readServer, type Server } from "./url.js";

type Row = Record<string, unknown>;

const MOST_PARAMETERS = 30_000;

function openSource(file: string): Sqlite.Database {
  let source: Sqlite.Database | undefined;
  try {
    source = new Sqlite(file, { readonly: true, fileMustExist: true }).defaultSafeIntegers();
    source.prepare("select name from migrations, requests limit 0").all();
    return source;
  } catch (error) {
    source?.close();
    throw new UsageError(
      `There is no store at ${file} (${messageOf(error)}). Name the SQLite file that the service used.`,
    );
  }
}

/** The tables stay locked, so that nothing is written to them between this look and the commit. */
async function requireEmpty(sql: Sql, server: Server): Promise<void> {
  const { rows: tables } = await raw<{ name: string }>`
    select tablename as name from pg_tables where schemaname = current_schema() and tablename <> 'migrations'
    order by name`.execute(sql);
  for (const { name } of tables) {
    await raw`lock table ${raw.id(name)} in exclusive mode`.execute(sql);
    if ((await raw`select from ${raw.id(name)} limit 1`.execute(sql)).rows.length === 0) continue;
    throw new UsageError(`The database ${server.name} is not empty: ${name} has rows. Create a new one for the store.`);
  }
}

async function copyTable(source: Sqlite.Database, sql: Sql, table: string): Promise<number> {
  const reading = source.prepare<[], Row>(`select * from "${table}"`);
  const atOnce = Math.min(ROWS_A_STATEMENT, Math.floor(MOST_PARAMETERS / reading.columns().length));
  const target = (sql as unknown as Kysely<Record<string, Row>>).insertInto(table);
  const rows: Row[] = [];
  let count = 0;
  for (const row of reading.iterate()) {
    count++;
    if (rows.push(row) === atOnce) await target.values(rows.splice(0)).execute();
  }
  if (rows.length > 0) await target.values(rows).execute();
  return count;
}

/** Ids go on after the highest that SQLite ever gave, which a row that was deleted may have had. */
async function continueIds(source: Sqlite.Database, sql: Sql, tables: string[]): Promise<void> {
  const given = new Map(source.prepare<[], [string, bigint]>("select name, seq from sqlite_sequence").raw().all());
  const { rows } = await raw<{ table: string; column: string; sequence: string | null }>`
    select table_name as "table", column_name as "column",
      pg_get_serial_sequence(format('%I.%I', table_schema, table_name), column_name) as sequence
    from information_schema.columns where table_schema = current_schema()`.execute(sql);
  for (const { table, column, sequence } of rows) {
    if (sequence === null || !tables.includes(table)) continue;
    const highest = raw`greatest(max(${raw.id(column)}), ${given.get(table) ?? 0n}::bigint)`;
    await raw`select setval(${sequence}, ${highest} + 1, false) from ${raw.id(table)}`.execute(sql);
  }
}

async function copyStore(source: Sqlite.Database, sql: Sql, server: Server): Promise<Record<string, number>> {
  await migrate({ dialect: "postgres", write: (work) => work(sql) });
  await requireEmpty(sql, server);
  const listing = "select name from sqlite_schema where type = 'table' and name not glob 'sqlite_*' order by rowid";
  const names = source.prepare<[], string>(listing).pluck().all();
  const tables = names.filter((name) => name !== "migrations");
  const counts: Record<string, number> = {};
  for (const table of tables) {
    counts[table] = await copyTable(source, sql, table).catch((error: unknown) => {
      throw new UsageError(`Could not copy the table ${table}: ${causeOf(error)}. Nothing was moved.`);
    });
    await raw`analyze ${raw.id(table)}`.execute(sql);
  }
  await continueIds(source, sql, tables);
  return counts;
}

/** Copies a SQLite store into an empty PostgreSQL database in one transaction, and gives each table's number of rows. */
export async function moveStore(file: string, databaseUrl: string): Promise<Record<string, number>> {
  if (file.includes("://")) throw new UsageError("Name the SQLite file to move. ORACLE_DATABASE_URL says where to.");
  if (!isPostgresUrl(databaseUrl)) {
    throw new UsageError("Set ORACLE_DATABASE_URL to the postgres:// URL of the empty database to move the store to.");
  }
  const server = readServer(databaseUrl);
  const source = openSource(file);
  try {
    // As the service opens it: that refuses a store in use, keeps the service out, and brings the tables up to date.
    const held = await openDatabase(file);
    return await withPatience(server, (pool) => transact(pool, (sql) => copyStore(source, sql, server), {}))
      .catch((error: unknown) => Promise.reject(unusable(error)))
      .finally(() => held.close());
  } finally {
    source.close();
  }
}
