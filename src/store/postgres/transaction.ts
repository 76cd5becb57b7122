import { setTimeout as sleep } from "node:timers/promises";
import { sql as raw } from "kysely";
import { backoff } from "../../backoff.js";
import type { Sql } from "../database.js";
import { isConflict } from "./failures.js";
import { fence, type Lease } from "./leases.js";

const MOST_TRIES = 8;

/** Runs `work` in a transaction, and again if it met a deadlock. With a lease, it commits only while that stands. */
export async function transact<Value>(
  pool: Sql,
  work: (sql: Sql) => Promise<Value>,
  { durable = true, lease }: { durable?: boolean; lease?: Lease },
): Promise<Value> {
  async function fenced(sql: Sql): Promise<Value> {
    const { rows } = await raw<{ allowed: boolean }>`
      select set_config('synchronous_commit', ${durable ? "on" : "off"}, true),
        ${lease ? fence(lease) : raw`true`} as allowed`.execute(sql);
    if (!rows[0]?.allowed) throw new Error(`this replica no longer holds the role ${lease?.role}`);
    return work(sql);
  }

  for (let tries = 1; ; tries++) {
    try {
      return await pool.transaction().setIsolationLevel("read committed").execute(fenced);
    } catch (error) {
      if (!isConflict(error) || tries === MOST_TRIES) throw error;
      await sleep(backoff(tries, 10, 500));
    }
  }
}
