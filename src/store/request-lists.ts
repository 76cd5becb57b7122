import type { Outcome } from "../sdk/verdict.js";
import type { Database } from "./database.js";
import { OPEN_STATES, type StoredRequest } from "./schema.js";

export interface RequestsWanted {
  claimer?: string | undefined;
  validationId?: string | undefined;
  lane?: string | undefined;
  outcome?: Outcome | undefined;
}

/** `next` is the id to go on from, or undefined at the end. */
export interface RequestPage {
  requests: StoredRequest[];
  next: number | undefined;
}

/** Each has an index. The first that is given is likely to be the narrowest. */
const INDEXED = ["claimer", "validationId", "lane"] as const;
/** What no index answers is looked for among this many requests a page, so that no page is slow. */
const MOST_EXAMINED = 2000;

/** The chain's, or else our verdict while the request is open. A verdict that never reached the chain decided nothing. */
export function outcomeOf(request: Pick<StoredRequest, "state" | "outcome" | "settledOutcome">): Outcome | null {
  if (request.state === "settled") return request.settledOutcome;
  return OPEN_STATES.some((state) => state === request.state) ? request.outcome : null;
}

function readRequests({ sql }: Database, ids: number[], order: "asc" | "desc"): Promise<StoredRequest[]> {
  if (ids.length === 0) return Promise.resolve([]);
  return sql.selectFrom("requests").selectAll().where("id", "in", ids).orderBy("id", order).execute();
}

/** Newest first. */
export async function listRequests(
  db: Database,
  wanted: RequestsWanted,
  before: number,
  limit: number,
): Promise<RequestPage> {
  const [lead, ...others] = INDEXED.filter((column) => wanted[column] !== undefined);
  const most = others.length > 0 || wanted.outcome ? MOST_EXAMINED : limit + 1;
  const all = db.sql.selectFrom("requests").select(["id", ...INDEXED, "state", "outcome", "settledOutcome"]);
  const examined = await (lead ? all.where(lead, "=", wanted[lead] ?? "") : all)
    .where("id", "<", before)
    .orderBy("id", "desc")
    .limit(most)
    .execute();
  const found = examined
    .filter((row) => others.every((column) => row[column] === wanted[column]))
    .filter((row) => !wanted.outcome || outcomeOf(row) === wanted.outcome)
    .map(({ id }) => id);
  const next = found.length > limit ? found[limit - 1] : examined[most - 1]?.id;
  return { requests: await readRequests(db, found.slice(0, limit), "desc"), next };
}

/** Requests that have been open since before a time, and passes whose delivery is still tried. Oldest first. */
export async function listStuck(
  db: Database,
  seenBeforeMs: number,
  after: number,
  limit: number,
): Promise<RequestPage> {
  // Sorting by a sum keeps the planner on the index of states, away from a walk through every id.
  const first = db.sql
    .selectFrom("requests")
    .select((row) => row("id", "+", 0).as("place"))
    .where((row) => row(row("id", "+", 0), ">", after))
    .orderBy("place")
    .limit(limit + 1);
  const open = await first.where("state", "in", OPEN_STATES).where("seenMs", "<=", seenBeforeMs).execute();
  const undelivered = await first.where("delivery", "=", "failed").execute();
  const ids = [...open, ...undelivered].map(({ place }) => place).sort((a, b) => a - b);
  return {
    requests: await readRequests(db, ids.slice(0, limit), "asc"),
    next: ids.length > limit ? ids[limit - 1] : undefined,
  };
}
