import { type RawBuilder, sql } from "kysely";

type Value = string | number | null;

/**
 * `with v (…) as (values …)`, to update many rows in one statement. PostgreSQL takes every column for text, so cast
 * the others where they are used.
 */
export function withValues<Row extends Record<keyof Row, Value>>(rows: Row[], columns: (keyof Row & string)[]) {
  const tuple = (row: Row): RawBuilder<unknown> => sql`(${sql.join(columns.map((column) => row[column]))})`;
  return sql`with v (${sql.join(columns.map((column) => sql.id(column)))}) as (values ${sql.join(rows.map(tuple))})`;
}

/** Few enough rows for one statement's parameters, in both databases. */
export const ROWS_A_STATEMENT = 500;
