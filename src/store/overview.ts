import type { Database } from "./database.js";
import { OPEN_STATES, type StoredRequest } from "./schema.js";

export interface Overview {
  open: Record<(typeof OPEN_STATES)[number], number>;
  /** When the oldest open request that is not held was first seen. */
  oldestSeenMs: number | undefined;
  undelivered: number;
}

export async function readOverview({ sql }: Database): Promise<Overview> {
  const states = await sql
    .selectFrom("requests")
    .select(({ fn }) => ["state", fn.countAll<number>().as("count"), fn.min<number>("id").as("first")])
    .where("state", "in", OPEN_STATES)
    .groupBy("state")
    .execute();
  const first = Math.min(...states.filter(({ state }) => state !== "held").map((row) => row.first));
  const oldest =
    first === Infinity
      ? undefined
      : await sql.selectFrom("requests").select("seenMs").where("id", "=", first).executeTakeFirst();
  const undelivered = await sql
    .selectFrom("requests")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where("delivery", "=", "failed")
    .where("kind", "=", "validation")
    .executeTakeFirstOrThrow();
  const counts = OPEN_STATES.map((state) => [state, states.find((row) => row.state === state)?.count ?? 0]);
  return {
    open: Object.fromEntries(counts) as Overview["open"],
    oldestSeenMs: oldest?.seenMs,
    undelivered: undelivered.count,
  };
}

export function findRequest({ sql }: Database, requestId: string): Promise<StoredRequest | undefined> {
  return sql.selectFrom("requests").selectAll().where("requestId", "=", requestId).executeTakeFirst();
}
