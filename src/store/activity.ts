import { sql as raw } from "kysely";
import type { Database } from "./database.js";

/** The requests that ended in a span of time. The delays are those of the settled ones. */
export type Endings = Record<"pass" | "fail" | "error" | "expired" | "totalDelayMs" | "maxDelayMs", number>;

export async function countEndings({ sql }: Database, fromMs: number, toMs: number): Promise<Endings> {
  const count = (column: string, value: string) =>
    raw<number>`count(case when ${raw.ref(column)} = ${value} then 1 end)`;
  const delay = raw`case when state = 'settled' then "endedMs" - "seenMs" end`;
  return sql
    .selectFrom("requests")
    .select([
      count("settledOutcome", "pass").as("pass"),
      count("settledOutcome", "fail").as("fail"),
      count("settledOutcome", "error").as("error"),
      count("state", "expired").as("expired"),
      raw<number>`cast(coalesce(sum(${delay}), 0) as bigint)`.as("totalDelayMs"),
      raw<number>`coalesce(max(${delay}), 0)`.as("maxDelayMs"),
    ])
    .where("endedMs", ">=", fromMs)
    .where("endedMs", "<", toMs)
    .executeTakeFirstOrThrow();
}
