import { sql as raw } from "kysely";
import type { Log } from "../../log.js";
import { type Running, startLoop } from "../../loop.js";
import type { Sql } from "../database.js";

const TOLERATED_MS = 2000;
const COMPARE_EVERY_MS = 600_000;

/** Replicas compare due times and the watcher's note with their own clocks, so one that is off is worth a warning. */
export function startComparingClocks(sql: Sql, log: Log): Running {
  return startLoop("comparing clocks", log, async () => {
    const askedMs = Date.now();
    const { rows } = await raw<{ ms: number }>`select floor(extract(epoch from now()) * 1000) as ms`.execute(sql);
    const theirMs = rows[0]?.ms ?? askedMs;
    const skewMs = Math.max(askedMs - theirMs, theirMs - Date.now());
    if (skewMs > TOLERATED_MS) log.warn({ skewMs }, "this clock and PostgreSQL's differ: keep both set by NTP");
    return COMPARE_EVERY_MS;
  });
}
