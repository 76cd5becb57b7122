import { error, VerdictError } from "../../src/sdk/index.js";
import type { PastRequest } from "../../src/sdk/oracle-history.js";
import { type Context, type Entry, qualify, runAgain } from "./entry.js";
import { findRivals } from "./rivals.js";

export interface Leader {
  entry: Entry;
  gas: number;
}

const RIVALS_AT_ONCE = 8;

/** The cheapest earlier entry that passed or qualifies; of equals, the first. */
export async function findLeader(context: Context): Promise<Leader | undefined> {
  const rivals = await findRivals(context);
  let leader: Leader | undefined;
  for (let first = 0; first < rivals.length; first += RIVALS_AT_ONCE) {
    const some = rivals.slice(first, first + RIVALS_AT_ONCE);
    for (const measured of await Promise.all(some.map((rival) => measure(context, rival)))) {
      if (measured && (!leader || measured.gas < leader.gas)) leader = measured;
    }
  }
  return leader;
}

async function measure(context: Context, rival: PastRequest): Promise<Leader | undefined> {
  const { input, standing, sequence } = rival;
  if (!input) return undefined;
  const entry = { ...rival, input };
  const { outcome, score, reason, retry } = await (standing === "passed" ? runAgain : qualify)(context, entry);
  if (outcome === "pass" && score) return { entry, gas: score.value };
  if (outcome === "fail" && standing === "pending") return undefined;
  const unknown = `the leader is unknown, since request ${sequence} could not be run again: ${reason}`;
  throw new VerdictError(error(unknown, {}, { retry: retry ?? false }));
}
