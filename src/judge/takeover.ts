import type { Log } from "../log.js";
import { type Running, startLoop, together } from "../loop.js";
import type { Database } from "../store/database.js";
import { dropIdleQueues, endTurnsOfAbsent, listAbsent } from "../store/postgres/turns.js";

/** After an outage of PostgreSQL no replica has a lease, and those that live need a moment to get theirs again. */
const ABSENT_FOR_MS = 5000;
const LOOK_EVERY_MS = 1000;
const DROP_EVERY_MS = 3_600_000;

function startFreeing(db: Database, log: Log): Running {
  let absentSince = new Map<string, number>();
  return startLoop("looking for dead replicas", log, async () => {
    const before = absentSince;
    // Should the store fail, the count starts again.
    absentSince = new Map();
    const absent = await listAbsent(db);
    absentSince = new Map(absent.map((replica) => [replica, before.get(replica) ?? performance.now()]));
    for (const [replica, sinceMs] of absentSince) {
      if (performance.now() - sinceMs < ABSENT_FOR_MS || (await endTurnsOfAbsent(db, replica)).length === 0) continue;
      log.warn({ replica }, "a replica is gone: its requests will be judged again");
      db.wake("judge");
    }
    return LOOK_EVERY_MS;
  });
}

function startDropping(db: Database, log: Log): Running {
  const firstMs = performance.now() + DROP_EVERY_MS;
  return startLoop("dropping idle queues", log, async () => {
    if (performance.now() >= firstMs) await dropIdleQueues(db);
    return DROP_EVERY_MS;
  });
}

/** Clears up after others: the turns of replicas that have died, and the queues of lanes that have gone quiet. */
export const startTakeover = (db: Database, log: Log): Running =>
  together(startFreeing(db, log), startDropping(db, log));
