import type { Database } from "./database.js";

/** A session, or an API token. Only the hash of what its holder sends is kept. */
export interface TokenRow {
  id: string;
  hash: string;
  /** Whom it acts for. */
  address: string;
  /** Null for a session. */
  organization: string | null;
  name: string;
  createdMs: number;
  expiresMs: number | null;
}

declare module "./schema.js" {
  interface Schema {
    tokens: TokenRow;
    nonces: { nonce: string; expiresMs: number };
  }
}

/** Also deletes the nonces that have expired, so that they cannot pile up. */
export function saveNonce(db: Database, nonce: string, expiresMs: number): Promise<void> {
  return db.write(
    async (sql) => {
      await sql.deleteFrom("nonces").where("expiresMs", "<", Date.now()).execute();
      await sql.insertInto("nonces").values({ nonce, expiresMs }).execute();
    },
    { durable: false },
  );
}

/** True for one caller only, whichever replicas are asked. The session that follows makes this write durable. */
export async function spendNonce(db: Database, nonce: string): Promise<boolean> {
  const spent = await db.write(
    (sql) => sql.deleteFrom("nonces").where("nonce", "=", nonce).returning("expiresMs").executeTakeFirst(),
    { durable: false },
  );
  return spent !== undefined && spent.expiresMs > Date.now();
}

/** Also deletes the tokens that have expired. */
export function saveToken(db: Database, token: TokenRow): Promise<void> {
  return db.write(async (sql) => {
    await sql.deleteFrom("tokens").where("expiresMs", "<", Date.now()).execute();
    await sql.insertInto("tokens").values(token).execute();
  });
}

const isLive = ({ expiresMs }: TokenRow) => expiresMs === null || expiresMs > Date.now();

export async function findToken({ sql }: Database, hash: string): Promise<TokenRow | undefined> {
  return (await sql.selectFrom("tokens").selectAll().where("hash", "=", hash).execute()).find(isLive);
}

export async function listTokens({ sql }: Database, organization: string): Promise<TokenRow[]> {
  const tokens = sql.selectFrom("tokens").selectAll().where("organization", "=", organization);
  return (await tokens.orderBy("createdMs", "desc").execute()).filter(isLive);
}

export async function deleteToken(db: Database, { id, organization }: Pick<TokenRow, "id" | "organization">) {
  const { numDeletedRows } = await db.write((sql) =>
    sql
      .deleteFrom("tokens")
      .where("id", "=", id)
      .where("organization", organization === null ? "is" : "=", organization)
      .executeTakeFirstOrThrow(),
  );
  return numDeletedRows > 0;
}
