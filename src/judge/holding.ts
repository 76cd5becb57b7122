import { hasBudgets, reasonToHold, type Terms } from "../budget.js";
import type { Log } from "../log.js";
import { startLoop } from "../loop.js";
import type { Database } from "../store/database.js";
import { spentToday } from "../store/spending.js";
import { listLanes, releaseHeld } from "../store/verdicts.js";

const SPENDING_FRESH_MS = 250;
const RECONSIDER_EVERY_MS = 5000;

/** Keeps the requests that we would not pay for from being judged, and lets them go on when that changes. */
export function startHolding(db: Database, terms: Terms, log: Log) {
  let spent = { readMs: 0, charges: Promise.resolve({}) };

  async function reasonFor(organization: string): Promise<string | undefined> {
    if (hasBudgets(terms) && Date.now() - spent.readMs > SPENDING_FRESH_MS) {
      spent = { readMs: Date.now(), charges: spentToday(db) };
    }
    return reasonToHold(terms, await spent.charges, organization);
  }

  const loop = startLoop("releasing held requests", log, async () => {
    for (const { lane } of await listLanes(db, "held")) if (!(await reasonFor(lane))) await releaseHeld(db, lane);
    return hasBudgets(terms) ? RECONSIDER_EVERY_MS : Infinity;
  });
  return { reasonFor, stop: () => loop.stop() };
}
