import type { BlockHeader, JudgeContext } from "../../src/sdk/index.js";
import { createOracleHistory, type OracleHistory, type PastRequest } from "../../src/sdk/oracle-history.js";
import { createRecent } from "../../src/sdk/recent.js";
import { lastingError } from "../../src/sdk/verdict.js";

type Context = JudgeContext<unknown>;

/** Blocks that hold nothing which a request made at `asOf` or later has to look at. */
interface Quiet {
  fromBlock: number;
  toBlock: number;
  asOf: BlockHeader;
}

const WINDOW_BLOCKS = 10_000;
const MOST_PENDING = 256;

/** It only saves reading the same logs again: a process without it finds the same rivals. */
const quietBlocks = createRecent<Quiet | undefined>(1000);

/**
 * The earlier requests that an entry has to beat, oldest first: the last pass, and those after it that were still
 * pending at the entry's block. A pass has beaten all that came before it, so the search ends there.
 */
export async function findRivals(context: Context, windowBlocks = WINDOW_BLOCKS): Promise<PastRequest[]> {
  const { chain, oracle, validationId, sequence, configHash } = context;
  if (oracle === undefined) return [];
  const history = createOracleHistory(chain, oracle, validationId);
  // A dry run may be of a config that is not bound, and then has no contest to enter.
  if (sequence === undefined && (await history.configHash()) !== configHash) return [];

  const rivals = await searchBack(context, history, windowBlocks);
  if (!rivals.some(({ standing }) => standing === "pending")) return rivals;
  const opensAt = await history.opensAt();
  return rivals.filter(({ standing, requestedAt }) => standing === "passed" || requestedAt >= opensAt);
}

async function searchBack(context: Context, history: OracleHistory, windowBlocks: number): Promise<PastRequest[]> {
  const { chain, signal, sequence = Infinity, inputDeclarations } = context;
  const contest = `${context.chainId}:${context.oracle}:${context.validationId}`;
  const asOf = await chain.getBlock();
  const known = await usable(context, quietBlocks.get(contest), asOf);
  let rivals: PastRequest[] = [];
  let quiet: Quiet | undefined;

  for (let toBlock = asOf.number, fromBlock: number; toBlock >= 0; toBlock = fromBlock - 1) {
    signal.throwIfAborted();
    const isKnown = known?.toBlock === toBlock;
    const floor = known && known.toBlock < toBlock ? known.toBlock + 1 : 0;
    fromBlock = isKnown ? known.fromBlock : Math.max(toBlock - windowBlocks + 1, floor);
    const blocks = { fromBlock, toBlock };
    const [requests, bindings] = isKnown
      ? [[], []]
      : await Promise.all([history.requests(blocks, inputDeclarations), history.bindings(blocks)]);

    const own = requests.find((request) => request.sequence === sequence);
    if (!own && toBlock === asOf.number && sequence !== Infinity) {
      throw new Error("the provider's logs lack the request that is being judged");
    }
    const start = bindings.findLast((binding) => !own || comesBefore(binding, own));
    const open = requests.filter(({ standing }) => standing !== "closed");
    const earlier = open.filter((request) => request.sequence < sequence && !(start && comesBefore(request, start)));
    const lastPass = earlier.findLastIndex(({ standing }) => standing === "passed");
    rivals = earlier.slice(Math.max(lastPass, 0)).concat(rivals);
    if (rivals.filter(({ standing }) => standing === "pending").length > MOST_PENDING) {
      const reason = `more than ${MOST_PENDING} earlier entries were not settled yet: ask again`;
      throw lastingError(reason);
    }
    if (start || lastPass >= 0) {
      // A new leader stands above the quiet blocks, so no search will reach them again.
      if (known && known.toBlock < toBlock) quietBlocks.set(contest, quiet);
      return rivals;
    }

    const isQuiet = open.length + bindings.length === 0 && toBlock < asOf.number;
    quiet = isQuiet ? { fromBlock, toBlock: quiet?.toBlock ?? toBlock, asOf } : undefined;
    // Kept on the way, so that an attempt which runs out of time leaves less for the next. Not for a few blocks
    // more, since a newer `asOf` is of no use to older requests that are still being judged.
    if (lengthOf(quiet) >= lengthOf(known) + windowBlocks) quietBlocks.set(contest, quiet);
  }
  throw new Error("the provider's logs lack the instance's creation");
}

/** What was closed at an earlier block of this same chain is closed for good. */
async function usable({ chain }: Context, quiet: Quiet | undefined, block: BlockHeader): Promise<Quiet | undefined> {
  if (!quiet || quiet.asOf.number > block.number) return undefined;
  return (await chain.getBlock(quiet.asOf.number)).hash === quiet.asOf.hash ? quiet : undefined;
}

function lengthOf(quiet: Quiet | undefined): number {
  return quiet ? quiet.toBlock - quiet.fromBlock + 1 : 0;
}

type Place = Pick<PastRequest, "blockNumber" | "logIndex">;

function comesBefore(one: Place, other: Place): boolean {
  return one.blockNumber === other.blockNumber ? one.logIndex < other.logIndex : one.blockNumber < other.blockNumber;
}
