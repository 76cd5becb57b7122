import { sql } from "kysely";

type Value = string | number | null;

/**
 * `with v (…) as (…)`, to update many rows in one statement. The rows go as one JSON parameter, so the statement is the
 * same for any number of them and is prepared once. PostgreSQL takes every column for text, so cast the others where
 * they are used.
 */
export function withValues(columns: readonly string[], rows: Value[][]) {
  // An object, since PostgreSQL's `jsonb_each` takes no array.
  const members = rows.map((row, at) => `"${at}":${jsonOf(row)}`);
  const selected = columns.map((column, at) => `value ->> ${at} as "${column}"`);
  return sql`with v as (select ${sql.raw(selected.join(", "))} from jsonb_each(${`{${members.join()}}`}))`;
}

/** PostgreSQL refuses a NUL, or half a surrogate pair. JSON writes both with `\u`, which few rows have. */
function jsonOf(row: Value[]): string {
  const json = JSON.stringify(row);
  return json.includes("\\u") ? JSON.stringify(row.map(wellFormed)) : json;
}

const wellFormed = (value: Value) =>
  typeof value === "string" ? value.toWellFormed().replaceAll("\0", "\ufffd") : value;

/** Few enough rows for one statement's parameters, in both databases. */
export const ROWS_A_STATEMENT = 500;
