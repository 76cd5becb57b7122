// What the watcher learns from logs. All of it can be read again, and writing it twice changes nothing.
import { sql as raw } from "kysely";
import type { ChainNews, ChainRequest, Settlement } from "../chain/kind.js";
import { chunks } from "../chunks.js";
import type { Outcome } from "../sdk/verdict.js";
import { type Checkpoint, saveCheckpoint } from "./checkpoints.js";
import type { Database, Sql } from "./database.js";
import { enqueueMessages } from "./messages.js";
import { ROWS_A_STATEMENT, withValues } from "./values.js";

/** A request whose settlement has just been stored. */
export interface Settled {
  requestId: string;
  lane: string;
  settledOutcome: Outcome;
  settledTransaction: string | null;
  delivery: string | null;
  seenMs: number;
}

const FIRST_DELIVERY_RETRY_MS = 3000;

/** A request that a reorg had dropped comes back in its new block, with its verdict. */
async function insertRequests(sql: Sql, requests: ChainRequest[]): Promise<void> {
  const now = Date.now();
  const moved = [
    "sequence",
    "lane",
    "details",
    "blockNumber",
    "blockHash",
    "transactionHash",
    "requestedAt",
    "expiresAt",
  ];
  const updates = Object.fromEntries(moved.map((column) => [column, raw.ref(`excluded.${column}`)]));
  // A verdict made for another organization is as stale as one that rests on the old block.
  const readChain = raw<number>`case when requests.lane = excluded.lane then requests."readChain" else 1 end`;
  await sql
    .insertInto("requests")
    .values(requests.map((request) => ({ ...request, state: "seen" as const, seenMs: now, dueMs: now })))
    .onConflict((conflict) =>
      conflict
        .column("requestId")
        .doUpdateSet({ ...updates, readChain, state: "seen", dueMs: now, endedMs: null })
        .where("requests.state", "=", "dropped"),
    )
    .execute();
}

export async function settle(sql: Sql, settlements: Settlement[]): Promise<Settled[]> {
  const now = Date.now();
  const columns = ["outcome", "deliveryFailure", "blockNumber", "transactionHash"] as const;
  const values = settlements.map((settlement) => [settlement.requestId, ...columns.map((name) => settlement[name])]);
  const { rows } = await raw<Settled>`
    ${withValues(["settles", ...columns], values)}
    update requests set
      state = 'settled',
      "settledOutcome" = v.outcome,
      "settledTransaction" = v."transactionHash",
      "endedBlock" = cast(v."blockNumber" as bigint),
      "endedMs" = ${now},
      "dueMs" = ${now + FIRST_DELIVERY_RETRY_MS},
      delivery = case when v."deliveryFailure" is not null then 'failed' end,
      "deliveryFailure" = v."deliveryFailure"
    from v
    where "requestId" = v.settles and "settledTransaction" is null and state <> 'dropped'
    returning "requestId", lane, "settledOutcome", "settledTransaction", delivery, "seenMs"`.execute(sql);
  await enqueueMessages(sql, rows);
  return rows;
}

/** Stores what a range of blocks held, and moves the cursor past it, in one transaction. */
export function recordNews(db: Database, news: ChainNews[], cursor: Checkpoint): Promise<Settled[]> {
  const all = <Name extends "requests" | "settlements" | "deliveries" | "bindings">(name: Name) =>
    news.flatMap((ofKind): ChainNews[Name][number][] => ofKind[name]);
  const [settlements, deliveries] = [all("settlements"), all("deliveries")];
  const signers = news.some(({ signersChanged }) => signersChanged) ? (["signers"] as const) : [];
  const ended = settlements.length + deliveries.length > 0 ? (["ended"] as const) : [];

  return db.write(
    async (sql) => {
      for (const requests of chunks(all("requests"), ROWS_A_STATEMENT)) await insertRequests(sql, requests);
      for (const bindings of chunks(all("bindings"), ROWS_A_STATEMENT)) {
        await sql
          .insertInto("bindings")
          .values(bindings)
          .onConflict((conflict) => conflict.doNothing())
          .execute();
      }
      const settled: Settled[] = [];
      for (const some of chunks(settlements, ROWS_A_STATEMENT)) settled.push(...(await settle(sql, some)));
      for (const { validationId, claimer, blockNumber, transactionHash } of deliveries) {
        await sql
          .updateTable("requests")
          .set({ delivery: "delivered", deliveredBlock: blockNumber, deliveredTransaction: transactionHash })
          .where("claimer", "=", claimer)
          .where("validationId", "=", validationId)
          .where("settledOutcome", "=", "pass")
          .execute();
      }
      await saveCheckpoint(sql, cursor);
      return settled;
    },
    { durable: false, wake: [...signers, ...ended] },
  );
}
