import { sql as raw } from "kysely";
import type { Database, Sql } from "./database.js";

/** Gas by lane. */
export type Charges = Record<string, number>;

export const today = (): number => Math.floor(Date.now() / 86_400_000);

/** Adds to a day's spending; a negative amount gives back. */
export async function charge(sql: Sql, day: number, charges: Charges): Promise<void> {
  // In one order, so that two transactions cannot wait for each other.
  const rows = Object.keys(charges)
    .sort()
    .map((lane) => ({ day, lane, gas: charges[lane] ?? 0 }));
  if (rows.length === 0) return;
  await sql
    .insertInto("spending")
    .values(rows)
    .onConflict((conflict) => conflict.columns(["day", "lane"]).doUpdateSet({ gas: raw`spending.gas + excluded.gas` }))
    .execute();
}

/** What each lane has cost today. A batch that is not mined yet counts at its worst case. */
export async function spentToday(db: Database): Promise<Charges> {
  const rows = await db.sql.selectFrom("spending").select(["lane", "gas"]).where("day", "=", today()).execute();
  return Object.fromEntries(rows.map(({ lane, gas }) => [lane, gas]));
}

/** The gas of an average day, of those in the last week on which any was spent. */
export async function dailyAverage(db: Database): Promise<number> {
  const days = await db.sql
    .selectFrom("spending")
    .select(raw<number>`cast(sum(gas) as bigint)`.as("gas"))
    .where("day", ">", today() - 7)
    .groupBy("day")
    .execute();
  return days.reduce((sum, { gas }) => sum + gas / days.length, 0);
}
