import { sql } from "kysely";
import type { Migration } from "../migrate.js";

export const up: Migration["up"] = async (db, dialect) => {
  const statements = [
    // In SQLite every index already ends in the id.
    ...(dialect === "postgres"
      ? [`drop index requests_by_claimer`, `create index requests_by_claimer on requests (claimer, id)`]
      : []),
    `create index requests_scored on requests ("validationId", id) where board is not null`,
    `drop index bindings_by_organization`,
    `create index bindings_by_organization on bindings (organization, "blockNumber", "logIndex")`,
    `create index bindings_by_config on bindings ("configHash", "blockNumber", "logIndex")`,
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
};
