import type Sqlite from "better-sqlite3";
import type { SqliteStatement } from "kysely";

const CACHED_STATEMENTS = 200;
const LONGEST_CACHED_SQL = 2000;

/** better-sqlite3 makes each row a hash table, which is slower to make and to read than copies of one object. */
function withPlainRows(statement: Sqlite.Statement): SqliteStatement {
  const names = statement.columns().map(({ name }) => name);
  const blank: Record<string, unknown> = Object.fromEntries(names.map((name) => [name, null]));
  statement.raw();

  function rowOf(values: unknown): unknown {
    const row = { ...blank };
    for (let at = 0; at < names.length; at++) row[names[at] as string] = (values as unknown[])[at];
    return row;
  }

  return {
    reader: true,
    run: (parameters) => statement.run(parameters),
    all: (parameters) => statement.all(parameters).map(rowOf),
    *iterate(parameters) {
      for (const values of statement.iterate(parameters)) yield rowOf(values);
    },
  };
}

/** Prepares a SQLite file's statements for kysely, and keeps the short ones. */
export function createStatements(file: Sqlite.Database) {
  const statements = new Map<string, SqliteStatement>();
  return function prepare(text: string): SqliteStatement {
    const known = statements.get(text);
    if (known) return known;
    // After a change of schema, `*` may stand for other columns.
    if (statements.size >= CACHED_STATEMENTS || /^\s*(alter|drop)\b/i.test(text)) statements.clear();
    const prepared = file.prepare(text);
    const statement = prepared.reader ? withPlainRows(prepared) : prepared;
    if (text.length <= LONGEST_CACHED_SQL) statements.set(text, statement);
    return statement;
  };
}
