// pg-boss, with a queue for each lane. It runs inside our transactions, and has no connection or timer of its own.
import { createHash } from "node:crypto";
import { CompiledQuery, sql as raw } from "kysely";
import PgBoss from "pg-boss";
import type { Sql } from "../database.js";
import { lockName } from "../lock.js";

const SCHEMA = "oracle_queue";

/** Queues are tables, and two transactions that add or drop one would wait for each other. */
const lockQueues = (sql: Sql) => lockName({ dialect: "postgres" }, sql, SCHEMA);

/** A request always has the same job, so it cannot be queued twice. */
const jobOf = (requestId: string) => createHash("sha256").update(requestId).digest("hex").slice(0, 32);

async function withBoss<Value>(sql: Sql, use: (boss: PgBoss) => Promise<Value>): Promise<Value> {
  let last: Promise<{ rows: unknown[] }> | undefined;
  const executeSql = (text: string, values?: unknown[]) => (last = sql.executeQuery(CompiledQuery.raw(text, values)));
  const value = await use(new PgBoss({ db: { executeSql }, schema: SCHEMA, supervise: false, schedule: false }));
  // Its `fetch` takes a failed statement for an empty queue.
  await last;
  return value;
}

/** Creates or migrates pg-boss's own schema. */
export async function installQueue(sql: Sql): Promise<void> {
  await lockQueues(sql);
  await withBoss(sql, (boss) => boss.start());
}

export const hasQueue = async (sql: Sql, lane: string): Promise<boolean> =>
  Boolean(await withBoss(sql, (boss) => boss.getQueue(lane)));

export async function addQueue(sql: Sql, lane: string): Promise<void> {
  await lockQueues(sql);
  await withBoss(sql, (boss) => boss.createQueue(lane));
}

export async function listQueues(sql: Sql): Promise<string[]> {
  return (await withBoss(sql, (boss) => boss.getQueues())).map(({ name }) => name);
}

export async function dropQueue(sql: Sql, lane: string): Promise<void> {
  await lockQueues(sql);
  // While this waits for its lock, every other lane waits behind it.
  await raw`set local lock_timeout = '200ms'`.execute(sql);
  // pg-boss refuses to drop a queue that has jobs, and its own purge leaves those that were taken.
  await raw`delete from ${raw.id(SCHEMA, "job")} where name = ${lane}`.execute(sql);
  await withBoss(sql, (boss) => boss.deleteQueue(lane));
}

/** Requests that have a job keep it. */
export async function addJobs(sql: Sql, lane: string, requestIds: string[]): Promise<void> {
  const jobs = requestIds.map((requestId) => ({ id: jobOf(requestId), name: lane, data: { requestId } }));
  await withBoss(sql, (boss) => boss.insert(jobs));
}

/** Gives the request ids of some jobs that no one else gets. */
export async function takeJobs(sql: Sql, lane: string, batchSize: number): Promise<string[]> {
  const options = { batchSize, priority: false, ignoreStartAfter: true };
  const jobs = await withBoss(sql, (boss) => boss.fetch<{ requestId: string }>(lane, options));
  return jobs.map(({ data }) => data.requestId);
}

export async function deleteJobs(sql: Sql, lane: string, requestIds: string[]): Promise<void> {
  await withBoss(sql, (boss) => boss.deleteJob(lane, requestIds.map(jobOf)));
}
