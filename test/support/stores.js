import { join } from "node:path";
import { toBeHex } from "ethers";
import { openDatabase } from "#src/store/open.js";
import { tempFolder } from "./files.js";
import { startPostgres } from "./postgres.js";

/** Declares `tests(current)` for SQLite and for PostgreSQL. `current()` gives a store that is new for each test. */
export function onBothStores(tests) {
  describe.each(["SQLite", "PostgreSQL"])("on %s", (name) => {
    let postgres, db;
    beforeAll(async () => (postgres = name === "PostgreSQL" ? await startPostgres() : undefined));
    beforeEach(
      async () => (db = await openDatabase((await postgres?.newDatabase()) ?? join(tempFolder(), "oracle.db"))),
    );
    afterEach(() => db.close());
    afterAll(() => postgres?.stop());
    tests(() => db);
  });
}

/** The row of the `sequence`th request. */
export const requestRow = (sequence, changes = {}) => ({
  requestId: toBeHex(sequence, 32),
  kind: "validation",
  sequence,
  lane: "0",
  validationId: "0",
  input: "0x",
  claimer: toBeHex(sequence, 20),
  blockNumber: 10,
  blockHash: toBeHex(10, 32),
  transactionHash: toBeHex(1, 32),
  requestedAt: 1000,
  expiresAt: 2000,
  state: "seen",
  seenMs: 1,
  dueMs: 1,
  ...changes,
});

export async function insertRows(db, table, rows) {
  await db.write(async (sql) => {
    for (let at = 0; at < rows.length; at += 500)
      await sql
        .insertInto(table)
        .values(rows.slice(at, at + 500))
        .execute();
  });
}
