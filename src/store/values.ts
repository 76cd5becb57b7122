import { sql, type ValuesNode } from "kysely";

type Value = string | number | null;

/**
 * `with v (…) as (values …)`, to update many rows in one statement. PostgreSQL takes every column for text, so cast
 * the others where they are used.
 */
export function withValues<Row extends Record<keyof Row, Value>>(rows: Row[], columns: (keyof Row & string)[]) {
  // The node that kysely uses for an insert's rows. `sql.join` would make several objects for each value.
  const node: ValuesNode = {
    kind: "ValuesNode",
    values: rows.map((row) => ({ kind: "PrimitiveValueListNode", values: columns.map((column) => row[column]) })),
  };
  return sql`with v (${sql.join(columns.map((column) => sql.id(column)))}) as (${{ toOperationNode: () => node }})`;
}

/** Few enough rows for one statement's parameters, in both databases. */
export const ROWS_A_STATEMENT = 500;
