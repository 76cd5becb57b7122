import type { Database, Sql } from "./database.js";

export interface SecretRow {
  /** Whose it is: an organization's id, `subscription:ID` or `webhook:ID`. */
  lane: string;
  name: string;
  /** JSON. */
  hosts: string;
  keyId: string;
  sealed: string;
  updatedBy: string;
  updatedMs: number;
}

declare module "./schema.js" {
  interface Schema {
    secrets: SecretRow;
  }
}

/** A lane's secrets: those named, or else all. */
export function readSecretRows(sql: Sql, lane: string, names?: readonly string[]): Promise<SecretRow[]> {
  const rows = sql.selectFrom("secrets").selectAll().where("lane", "=", lane).orderBy("name");
  return (names ? rows.where("name", "in", names) : rows).execute();
}

export async function saveSecretRow(sql: Sql, row: SecretRow): Promise<void> {
  await sql
    .insertInto("secrets")
    .values(row)
    .onConflict((conflict) => conflict.columns(["lane", "name"]).doUpdateSet(row))
    .execute();
}

/** Changes nothing, and gives false, when the secret was replaced since `read` was read. */
export async function replaceSecretRow(sql: Sql, read: SecretRow, change: Partial<SecretRow>): Promise<boolean> {
  const { numUpdatedRows } = await sql
    .updateTable("secrets")
    .set(change)
    .where("lane", "=", read.lane)
    .where("name", "=", read.name)
    .where("sealed", "=", read.sealed)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0;
}

/** Deletes a secret, unless it was replaced since it was read. */
export async function dropSecretRow(sql: Sql, { lane, name, sealed }: SecretRow): Promise<void> {
  await sql
    .deleteFrom("secrets")
    .where((row) => row.and({ lane, name, sealed }))
    .execute();
}

/** Deletes one secret, or else all of the lane's. Gives whether there was any. */
export async function deleteSecretRows(sql: Sql, lane: string, name?: string): Promise<boolean> {
  const rows = sql.deleteFrom("secrets").where("lane", "=", lane);
  const deleted = await (name === undefined ? rows : rows.where("name", "=", name)).executeTakeFirstOrThrow();
  return deleted.numDeletedRows > 0;
}

export function countByKey({ sql }: Database): Promise<{ keyId: string; count: number }[]> {
  return sql
    .selectFrom("secrets")
    .select(({ fn }) => ["keyId", fn.countAll<number>().as("count")])
    .groupBy("keyId")
    .execute();
}

export function listUnderKey({ sql }: Database, keyId: string, limit: number): Promise<SecretRow[]> {
  return sql.selectFrom("secrets").selectAll().where("keyId", "=", keyId).limit(limit).execute();
}
