import { sql as raw } from "kysely";
import { chunks } from "../chunks.js";
import type { Database, Sql } from "./database.js";
import type { StoredRequest } from "./schema.js";
import { ROWS_A_STATEMENT, withValues } from "./values.js";

export const TO_JUDGE = [
  ...([
    "id",
    "kind",
    "requestId",
    "sequence",
    "lane",
    "validationId",
    "claimer",
    "configHash",
    "input",
    "details",
  ] as const),
  ...(["blockNumber", "blockHash", "requestedAt", "expiresAt", "dueMs", "attempts", "firstAttemptMs"] as const),
  ...(["outcome", "readChain", "judgedBlockHash"] as const),
];
export type RequestToJudge = Pick<StoredRequest, (typeof TO_JUDGE)[number]>;

const VERDICT = [
  "outcome",
  "answer",
  "validator",
  "reason",
  "evidence",
  "board",
  "entrant",
  "ranking",
  "unit",
] as const;
export type StoredVerdict = Pick<StoredRequest, (typeof VERDICT)[number] | "score" | "readChain">;

/** How one turn of a request in the judge ended. */
export type Judgement = { request: RequestToJudge } & (
  | { next: "judged"; verdict: StoredVerdict }
  /** The verdict from before a reorg still holds. */
  | { next: "kept" }
  | { next: "again"; verdict: StoredVerdict; startedMs: number; dueMs: number }
  | { next: "held"; reason: string }
);

/** The lanes that have requests in a state, each with the time at which its first is due. */
export function listLanes(
  db: Database,
  state: "judging" | "held" | "judged",
): Promise<{ lane: string; dueMs: number }[]> {
  // Each step seeks the next lane in the index, so the cost does not grow with the number of requests.
  const nextLane = (after: unknown) => raw`select min(lane) from requests where state = ${state} and lane > ${after}`;
  return raw<{ lane: string; dueMs: number }>`
    with recursive lanes (name) as (
      ${nextLane("")} union all select (${nextLane(raw`name`)}) from lanes where name is not null
    )
    select name as lane, (select min("dueMs") from requests where state = ${state} and lane = name) as "dueMs"
    from lanes where name is not null`
    .execute(db.sql)
    .then(({ rows }) => rows);
}

/** A lane's requests to judge, those due first coming first, without those whose ids are in `taken`. */
export function listToJudge(
  db: Database,
  lane: string,
  limit: number,
  taken: number[] = [],
): Promise<RequestToJudge[]> {
  return db.sql
    .selectFrom("requests")
    .select(TO_JUDGE)
    .where("state", "=", "judging")
    .where("lane", "=", lane)
    .$if(taken.length > 0, (query) => query.where("id", "not in", taken))
    .orderBy("dueMs")
    .orderBy("id")
    .limit(limit)
    .execute();
}

/**
 * A verdict is kept wherever its request has got to meanwhile, since an API may have used up the claim. It replaces
 * only the verdict that the judge had seen, and lets the request go on only if that is still in the same block.
 * Rows are not named by `id`, which PostgreSQL may give again after a crash that the judge outlives.
 */
async function saveVerdicts(
  sql: Sql,
  judgements: { request: RequestToJudge; verdict: StoredVerdict }[],
): Promise<void> {
  const columns = [...VERDICT, "score", "readChain"] as const;
  const rows = judgements.map(({ request, verdict }) => [
    request.requestId,
    request.blockHash,
    request.judgedBlockHash ?? "",
    ...columns.map((column) => verdict[column]),
  ]);
  // Without `is true`, SQLite joins a large group on `replaces`, and reads the whole table to do so.
  await raw`
    ${withValues(["judges", "block", "replaces", ...columns], rows)}
    update requests set
      ${raw.join(VERDICT.map((column) => raw`${raw.id(column)} = v.${raw.id(column)}`))},
      score = cast(v.score as double precision),
      "readChain" = cast(v."readChain" as integer),
      "judgedBlockHash" = v.block,
      "judgedMs" = ${Date.now()},
      attempts = attempts + 1,
      state = case when state = 'judging' and "blockHash" = v.block then 'judged' else state end
    from v
    where "requestId" = v.judges and (coalesce("judgedBlockHash", '') = v.replaces) is true`.execute(sql);
}

async function saveOther(sql: Sql, judgement: Judgement): Promise<void> {
  const { requestId, blockHash, firstAttemptMs } = judgement.request;
  const row = sql
    .updateTable("requests")
    .where("requestId", "=", requestId)
    .where("state", "=", "judging")
    .where("blockHash", "=", blockHash);
  if (judgement.next === "kept") {
    await row.set({ state: "judged", judgedBlockHash: blockHash }).execute();
  } else if (judgement.next === "held") {
    await row
      .set({ state: "held", reason: raw`case when outcome is null then ${judgement.reason} else reason end` })
      .execute();
  } else if (judgement.next === "again") {
    const { verdict, dueMs, startedMs } = judgement;
    const attempt = { dueMs, firstAttemptMs: firstAttemptMs ?? startedMs, attempts: raw<number>`attempts + 1` };
    await row.set({ ...verdict, ...attempt, outcome: null, answer: null, judgedBlockHash: null }).execute();
  }
}

export async function saveJudgements(db: Database, judgements: Judgement[]): Promise<void> {
  const judged = judgements.filter((judgement) => judgement.next === "judged");
  await db.write(
    async (sql) => {
      for (const some of chunks(judged, ROWS_A_STATEMENT)) await saveVerdicts(sql, some);
      for (const judgement of judgements) if (judgement.next !== "judged") await saveOther(sql, judgement);
    },
    { durable: judged.length > 0, wake: ["attest"] },
  );
}

/** Lets a lane's held requests go back to the watcher, which asks the contract whether they are still open. */
export async function releaseHeld(db: Database, lane: string): Promise<void> {
  await db.write(
    (sql) =>
      sql.updateTable("requests").set({ state: "seen" }).where("state", "=", "held").where("lane", "=", lane).execute(),
    { durable: false, wake: ["watch"] },
  );
}
