import type { Standing } from "../chain/kind.js";
import { getHead } from "../chain/reads.js";
import type { Head } from "../chain/types.js";
import { chunks } from "../chunks.js";
import { admit, listSeen, type SeenRequest } from "../store/admission.js";
import type { WatchContext } from "./cursor.js";
import { reportSettled } from "./reading.js";

/** Logs of a sibling block come only from a provider that is near the head, so deeper blocks are not compared. */
const COMPARED_DEPTH = 128;

/** The first block of these requests that is not the chain's, if any. */
async function findOrphan({ rpc }: WatchContext, requests: SeenRequest[], head: Head, depth: number) {
  const recent = requests.filter(({ blockNumber }) => head.number - blockNumber <= depth);
  const hashes = new Map([
    [head.number, head.hash],
    [head.number - 1, head.parentHash],
  ]);
  const unknown = new Set(recent.map(({ blockNumber }) => blockNumber).filter((number) => !hashes.has(number)));
  for (const numbers of chunks([...unknown], 8)) {
    await Promise.all(numbers.map(async (number) => hashes.set(number, (await getHead(rpc, number)).hash)));
  }
  const orphans = recent.filter(({ blockNumber, blockHash }) => hashes.get(blockNumber) !== blockHash);
  return orphans.length > 0 ? Math.min(...orphans.map(({ blockNumber }) => blockNumber)) : undefined;
}

async function withStandings({ kinds }: WatchContext, requests: SeenRequest[], head: Head) {
  const standings = new Map<SeenRequest, Standing>();
  for (const kind of kinds.values()) {
    const asked = requests.filter((request) => request.kind === kind.name && request.blockNumber < head.number);
    const told = asked.length > 0 ? await kind.standings(asked, head) : [];
    told.forEach((standing, at) => standings.set(asked[at] as SeenRequest, standing));
  }
  // A request of the head itself needs no call: had that block settled it too, its logs would have said so.
  return requests.map((request) => ({ ...request, standing: standings.get(request) ?? "pending" }));
}

/**
 * Lets on some of the requests that have their confirmations. The contract's state decides which are still open, so a
 * rebuilt store judges nothing that is settled. Gives how many there were, or the block of one that is not on the chain.
 */
export async function admitSome(context: WatchContext, head: Head, confirmations: number) {
  const requests = await listSeen(context.db, [...context.kinds.keys()], head.number - confirmations);
  if (requests.length === 0) return { count: 0 };
  const orphan = await findOrphan(context, requests, head, confirmations + COMPARED_DEPTH);
  if (orphan !== undefined) return { count: 0, orphan };
  reportSettled(context, await admit(context.db, await withStandings(context, requests, head), head.number));
  return { count: requests.length };
}
