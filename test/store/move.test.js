import { existsSync } from "node:fs";
import { join } from "node:path";
import { sql as raw } from "kysely";
import { writeNote } from "#src/store/notes.js";
import { openDatabase } from "#src/store/open.js";
import { findRequest } from "#src/store/overview.js";
import { moveStore } from "#src/store/postgres/move.js";
import { runCli } from "../support/cli.js";
import { tempFile, tempFolder } from "../support/files.js";
import { POSTGRES_PASSWORD, queryPostgres, startPostgres } from "../support/postgres.js";
import { bringTo, newRequest, newRequests, silent, tell, verdictOf } from "../support/store.js";

let postgres;
beforeAll(async () => (postgres = await startPostgres()));
afterAll(() => postgres?.stop());

async function within(url, work) {
  const db = await openDatabase(url, { log: silent });
  return work(db).finally(() => db.close());
}

async function newSource(fill) {
  const file = join(tempFolder(), "oracle.db");
  await within(file, async (db) => {
    await bringTo(db, "batched", newRequests(3), verdictOf("pass", { reason: "it's 🏃", score: 0.1 }));
    await fill?.(db);
  });
  return file;
}

const rowsOf = async (db, query) => (await query.execute(db.sql)).rows;
const tablesIn = (url) => queryPostgres(url, "select from pg_tables where schemaname = 'public'");

/** Puts a row into each table that has none, so that tables added later are tried too. */
async function fillEveryTable(db) {
  const tables = await rowsOf(db, raw`select name from sqlite_schema where type = 'table' and name not glob 'sqlite*'`);
  for (const { name } of tables) {
    if ((await rowsOf(db, raw`select 1 from ${raw.id(name)}`)).length > 0) continue;
    const columns = await rowsOf(db, raw`select name, type from pragma_table_info(${name})`);
    const row = Object.fromEntries(columns.map(({ name, type }) => [name, /text/i.test(type) ? name : 7]));
    await db.sql.insertInto(name).values(row).execute();
  }
  return tables.map(({ name }) => name);
}

test("moves every row of every table, and ids go on after the last that was ever given", async () => {
  let tables;
  const file = await newSource(async (db) => {
    await tell(db, { requests: newRequests(1100) });
    await db.sql.deleteFrom("requests").where("id", "=", 1103).execute();
    tables = await fillEveryTable(db);
  });
  const url = await postgres.newDatabase();
  const { code, json } = await runCli(["move-store", file, "--json"], { env: { ORACLE_DATABASE_URL: url } });
  expect({ code, json }).toMatchObject({ code: 0, json: { rows: { requests: 1102, batches: 1, secrets: 1 } } });

  const read = async (db, table) =>
    (await rowsOf(db, raw`select * from ${raw.id(table)}`)).map((row) => JSON.stringify(row)).sort();
  const everything = (db) => Promise.all(tables.map((table) => read(db, table)));
  expect(await within(url, everything)).toEqual(await within(file, everything));
  await within(url, async (db) => {
    const request = newRequest();
    await tell(db, { requests: [request] });
    expect(await findRequest(db, request.requestId)).toMatchObject({ id: 1104 });
  });
});

test("refuses a store that is in use", async () => {
  const [file, url] = [await newSource(), await postgres.newDatabase()];
  await expect(within(file, () => moveStore(file, url))).rejects.toThrow("Another process is using");
  expect(await tablesIn(url)).toEqual([]);
});

test("takes a database that has the tables, and refuses one that has rows", async () => {
  const [file, url] = [await newSource(), await postgres.newDatabase()];
  await within(url, (db) => writeNote(db, "heartbeat", true));
  await expect(moveStore(file, url)).rejects.toThrow(/store_\d+ is not empty: notes has rows/);
  await queryPostgres(url, "delete from notes");
  expect(await moveStore(file, url)).toMatchObject({ requests: 3 });
});

test("moves nothing when the last table cannot be copied", async () => {
  const file = await newSource((db) => raw`create table foreign_to_us as select 1 as one`.execute(db.sql));
  const url = await postgres.newDatabase();
  await expect(moveStore(file, url)).rejects.toThrow(/the table foreign_to_us: .* Nothing was moved/);
  expect(await tablesIn(url)).toEqual([]);
});

test("says what is wrong with its arguments, makes no file and shows no password", async () => {
  const [file, url, missing] = [await newSource(), await postgres.newDatabase(), join(tempFolder(), "none.db")];
  for (const [from, to, expected] of [
    [missing, url, /There is no store at/],
    [tempFile("notes.txt", "not a store"), url, /There is no store at/],
    [url, url, /Name the SQLite file/],
    [file, missing, /Set ORACLE_DATABASE_URL/],
    [file, `${url}_none`, /does not exist/],
  ]) {
    const error = await moveStore(from, to).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: "UsageError", message: expect.stringMatching(expected) });
    expect(error.message).not.toContain(POSTGRES_PASSWORD);
  }
  expect(existsSync(missing)).toBe(false);
});
