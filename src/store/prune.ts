import type { Database } from "./database.js";
import { today } from "./spending.js";
import { ROWS_A_STATEMENT } from "./values.js";

const SPENDING_DAYS = 400;

/**
 * Deletes some of the requests that ended before a time, and tells whether there may be more. A pass with a score
 * stays for its leaderboard, without its evidence.
 */
export function prune(db: Database, endedBeforeMs: number): Promise<boolean> {
  return db.write(
    async (sql) => {
      await sql
        .deleteFrom("spending")
        .where("day", "<", today() - SPENDING_DAYS)
        .execute();
      const old = await sql
        .selectFrom("requests")
        .select(["id", "board", "settledOutcome"])
        .where("endedMs", "<", endedBeforeMs)
        .limit(ROWS_A_STATEMENT)
        .execute();
      const scored = old.filter((row) => row.board !== null && row.settledOutcome === "pass").map(({ id }) => id);
      const others = old.map(({ id }) => id).filter((id) => !scored.includes(id));
      // A dropped request may have come back since it was read.
      if (others.length > 0) {
        await sql.deleteFrom("requests").where("id", "in", others).where("endedMs", "<", endedBeforeMs).execute();
      }
      if (scored.length > 0) {
        const kept = sql.updateTable("requests").set({ endedMs: null, evidence: null });
        await kept.where("id", "in", scored).where("endedMs", "<", endedBeforeMs).execute();
      }
      return old.length === ROWS_A_STATEMENT;
    },
    { durable: false },
  );
}
