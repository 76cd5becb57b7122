import { sql as raw } from "kysely";
import type { KindName, Result } from "../chain/kind.js";
import type { Database } from "./database.js";

export type OwnResult = Result & { id: number };

/** Our own verdicts on these requests, where they were reached for the block that the request is in now. */
export async function listOwnResults(db: Database, kind: KindName, requestIds: string[]): Promise<OwnResult[]> {
  if (requestIds.length === 0) return [];
  const rows = await db.sql
    .selectFrom("requests")
    .select(["id", "kind", "state", "requestId", "validationId", "claimer", "details", "outcome", "answer"])
    .where("requestId", "in", requestIds)
    .where(raw<boolean>`"judgedBlockHash" = "blockHash"`)
    .execute();
  return rows.filter(
    (row): row is typeof row & OwnResult => row.kind === kind && row.state !== "dropped" && row.outcome !== null,
  );
}
