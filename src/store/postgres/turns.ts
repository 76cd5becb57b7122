// Which replica judges which request. pg-boss hands a job out once, and does not know to whom: `turns` does.
import { type RawBuilder, sql as raw } from "kysely";
import type { Database } from "../database.js";
import { listLanes, type RequestToJudge, TO_JUDGE } from "../verdicts.js";
import { addJobs, addQueue, deleteJobs, dropQueue, hasQueue, listQueues, takeJobs } from "./queue.js";

/** A lane's requests to judge that no replica has taken, those due first coming first. */
export function listUntaken(db: Database, lane: string, limit: number) {
  return db.sql
    .selectFrom("requests")
    .select(["requestId", "dueMs"])
    .where("state", "=", "judging")
    .where("lane", "=", lane)
    .where(raw<boolean>`not exists (select from turns where turns."requestId" = requests."requestId")`)
    .orderBy("dueMs")
    .orderBy("id")
    .limit(limit)
    .execute();
}

export interface Taking {
  replica: string;
  lane: string;
  most: number;
  /** Requests to give a job first, if they have none. */
  queueing: string[];
}

/**
 * Takes jobs, and gives their number and those of their requests that are still due. This is durable, so that not even
 * a crash of PostgreSQL hands a job out twice.
 */
export async function takeTurns(db: Database, { replica, lane, most, queueing }: Taking) {
  if (queueing.length > 0 && !(await hasQueue(db.sql, lane))) await db.write((sql) => addQueue(sql, lane));
  return db.write(async (sql): Promise<{ jobs: number; requests: RequestToJudge[] }> => {
    if (queueing.length > 0) await addJobs(sql, lane, queueing);
    const taken = await takeJobs(sql, lane, most);
    if (taken.length === 0) return { jobs: 0, requests: [] };
    // A reorg can move a request to another lane, and so give it a second job while it is being judged.
    const { rows } = await raw<{ requestId: string }>`
      insert into turns ("requestId", lane, replica) select unnest(${taken}::text[]), ${lane}, ${replica}
      on conflict do nothing returning "requestId"`.execute(sql);
    const ours = rows.map(({ requestId }) => requestId);
    const others = taken.filter((requestId) => !ours.includes(requestId));
    if (others.length > 0) await deleteJobs(sql, lane, others);
    // By id alone, so that the plan cannot be a walk through the lane's whole backlog.
    const found = await sql
      .selectFrom("requests")
      .select([...TO_JUDGE, "state"])
      .where(raw<boolean>`"requestId" = any(${ours})`)
      .execute();
    const requests = found.filter((row) => row.state === "judging" && row.lane === lane && row.dueMs <= Date.now());
    return { jobs: taken.length, requests };
  });
}

/** Ends turns and their jobs, and gives their lanes. A request that is still to be judged then gets a new job. */
function endTurns(db: Database, which: RawBuilder<unknown>): Promise<string[]> {
  return db.write(
    async (sql) => {
      const { rows } = await raw<{ lane: string; requestIds: string[] }>`
        with ended as (delete from turns where ${which} returning lane, "requestId")
        select lane, array_agg("requestId") as "requestIds" from ended group by lane`.execute(sql);
      for (const { lane, requestIds } of rows) await deleteJobs(sql, lane, requestIds);
      return rows.map(({ lane }) => lane);
    },
    { durable: false },
  );
}

/** Ends all of a replica's turns but those under way: also any that it took without ever hearing so. */
export const endOwnTurns = (db: Database, replica: string, underWay: string[]): Promise<string[]> =>
  endTurns(db, raw`replica = ${replica} and "requestId" <> all(${underWay})`);

const HAS_NO_LEASE = raw`replica not in (select role from leases)`;

/** Replicas that have turns, and no lease. */
export async function listAbsent(db: Database): Promise<string[]> {
  const absent = raw<{ replica: string }>`select distinct replica from turns where ${HAS_NO_LEASE}`;
  return (await absent.execute(db.sql)).rows.map(({ replica }) => replica);
}

export const endTurnsOfAbsent = (db: Database, replica: string): Promise<string[]> =>
  endTurns(db, raw`replica = ${replica} and ${HAS_NO_LEASE}`);

/** Drops the queues of lanes that have nothing to judge, since anyone can make a lane and each queue is a table. */
export async function dropIdleQueues(db: Database): Promise<void> {
  const busy = new Set((await listLanes(db, "judging")).map(({ lane }) => lane));
  for (const lane of await listQueues(db.sql)) {
    if (!busy.has(lane)) await db.write((sql) => dropQueue(sql, lane), { durable: false });
  }
}
