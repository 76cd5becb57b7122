import type { Standing } from "../chain/kind.js";
import { getHead } from "../chain/reads.js";
import type { Head } from "../chain/types.js";
import { chunks } from "../chunks.js";
import { admit, listSeen, type SeenRequest } from "../store/admission.js";
import type { WatchContext } from "./cursor.js";
import { reportSettled } from "./reading.js";

/** Logs of a sibling block come only from a provider that is near the head, so deeper blocks are not compared. */
const COMPARED_DEPTH = 128;
const CALLS_AT_ONCE = 8;
const STANDINGS_A_CALL = 500;

/** The first block of these requests that is not the chain's, if any. */
async function findOrphan({ rpc }: WatchContext, requests: SeenRequest[], head: Head, depth: number) {
  const recent = requests.filter(({ blockNumber }) => head.number - blockNumber <= depth);
  const hashes = new Map([
    [head.number, head.hash],
    [head.number - 1, head.parentHash],
  ]);
  const unknown = new Set(recent.map(({ blockNumber }) => blockNumber).filter((number) => !hashes.has(number)));
  for (const numbers of chunks([...unknown], CALLS_AT_ONCE)) {
    await Promise.all(numbers.map(async (number) => hashes.set(number, (await getHead(rpc, number)).hash)));
  }
  const orphans = recent.filter(({ blockNumber, blockHash }) => hashes.get(blockNumber) !== blockHash);
  return orphans.length > 0 ? Math.min(...orphans.map(({ blockNumber }) => blockNumber)) : undefined;
}

async function withStandings({ kinds }: WatchContext, requests: SeenRequest[], head: Head) {
  const standings = new Map<SeenRequest, Standing>();
  for (const kind of kinds.values()) {
    const asked = requests.filter((request) => request.kind === kind.name && request.blockNumber < head.number);
    const told = await Promise.all(chunks(asked, STANDINGS_A_CALL).map((some) => kind.standings(some, head)));
    told.flat().forEach((standing, at) => standings.set(asked[at] as SeenRequest, standing));
  }
  // A request of the head itself needs no call: had that block settled it too, its logs would have said so.
  return requests.map((request) => Object.assign(request, { standing: standings.get(request) ?? "pending" }));
}

/**
 * Lets on some of the requests that have their confirmations. The contract's state decides which are still open, so a
 * rebuilt store judges nothing that is settled. Gives whether there are more, or a block that is not on the chain.
 */
export function createAdmitter(context: WatchContext, confirmations: number) {
  let calls = CALLS_AT_ONCE;

  return async function admitSome(head: Head): Promise<{ more: boolean; orphan?: number }> {
    const limit = calls * STANDINGS_A_CALL;
    const requests = await listSeen(context.db, [...context.kinds.keys()], head.number - confirmations, limit);
    if (requests.length === 0) return { more: false };
    // Should this fail, the provider may not take so many calls at once, so the rest of the backlog goes one by one.
    const before = calls;
    calls = 1;
    const orphan = await findOrphan(context, requests, head, confirmations + COMPARED_DEPTH);
    if (orphan !== undefined) return { more: true, orphan };
    reportSettled(context, await admit(context.db, await withStandings(context, requests, head), head.number));
    const more = requests.length === limit;
    calls = more ? before : CALLS_AT_ONCE;
    return { more };
  };
}
