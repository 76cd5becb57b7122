import type { Generated } from "kysely";
import type { Config } from "../configs/config.js";
import type { Database, Sql } from "./database.js";

/** `title` and `source` are JSON, which can hold what PostgreSQL's text cannot. */
interface ConfigsTable {
  id: Generated<number>;
  hash: string;
  organization: string;
  validator: string;
  title: string;
  createdBy: string;
  createdMs: number;
  canonical: string;
  source: string;
}

declare module "./schema.js" {
  interface Schema {
    configs: ConfigsTable;
  }
}

/** Gives how many configs the organization then has. One that is there already stays as it is. */
export async function saveConfig(sql: Sql, config: Config, source: string, createdBy: string): Promise<number> {
  const { hash, organization, canonical, rule } = config;
  const texts = { title: JSON.stringify(config.title ?? null), source: JSON.stringify(source) };
  await sql
    .insertInto("configs")
    .values({ hash, organization, canonical, validator: rule.validator, ...texts, createdBy, createdMs: Date.now() })
    .onConflict((conflict) => conflict.column("hash").doNothing())
    .execute();
  const { count } = await sql
    .selectFrom("configs")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where("organization", "=", organization)
    .executeTakeFirstOrThrow();
  return count;
}

export async function readCanonical({ sql }: Database, hash: string): Promise<string | undefined> {
  return (await sql.selectFrom("configs").select("canonical").where("hash", "=", hash).executeTakeFirst())?.canonical;
}

export async function readSource({ sql }: Database, organization: string, hash: string): Promise<string | undefined> {
  const row = await sql
    .selectFrom("configs")
    .select("source")
    .where("hash", "=", hash)
    .where("organization", "=", organization)
    .executeTakeFirst();
  return row && (JSON.parse(row.source) as string);
}

/** Newest first. */
export async function listConfigs({ sql }: Database, organization: string, before: number, limit: number) {
  const rows = await sql
    .selectFrom("configs")
    .select(["id", "hash", "title", "validator", "createdBy", "createdMs"])
    .where("organization", "=", organization)
    .where("id", "<", before)
    .orderBy("id", "desc")
    .limit(limit)
    .execute();
  return rows.map((row) => ({ ...row, title: JSON.parse(row.title) as string | null }));
}

export async function deleteConfig(db: Database, organization: string, hash: string): Promise<boolean> {
  const { numDeletedRows } = await db.write((sql) =>
    sql
      .deleteFrom("configs")
      .where("hash", "=", hash)
      .where("organization", "=", organization)
      .executeTakeFirstOrThrow(),
  );
  return numDeletedRows > 0;
}

/** The organization that registered a config. */
export async function findOwner({ sql }: Database, hash: string): Promise<string | undefined> {
  const row = await sql.selectFrom("configs").select("organization").where("hash", "=", hash).executeTakeFirst();
  return row?.organization;
}
