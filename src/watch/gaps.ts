import { backoff } from "../backoff.js";
import type { Head } from "../chain/types.js";
import type { Checkpoint, Gap } from "../store/checkpoints.js";
import type { WatchContext } from "./cursor.js";
import type { Reading } from "./reading.js";
import { countMissing } from "./tally.js";

export function gapsOf({ kinds }: WatchContext, { tallies }: Checkpoint): Gap[] {
  return [...kinds.values()].flatMap(({ address }) => tallies[address]?.gaps ?? []);
}

/** Reads the blocks of missing requests again, a window at a time, so that newer requests never wait for them. */
export function createGapFiller(context: WatchContext, reading: Reading) {
  let position = 0;
  /** Gaps that open during a round wait for the next, or a busy chain would keep it from ever ending. */
  let roundEnd = 0;
  let failures = 0;
  let dueMs = 0;

  function giveUpForNow(gaps: Gap[]): void {
    if (++failures === 2)
      context.log.warn({ missing: countMissing(gaps), gaps: gaps.slice(0, 5) }, "requests are missing from the logs");
    context.rpc.distrust("it leaves out logs of requests that the contract has counted");
    [position, dueMs] = [0, Date.now() + backoff(failures, 200, 10_000)];
  }

  function endRound(gaps: Gap[]): void {
    if (gaps.some(({ fromBlock }) => fromBlock <= roundEnd)) giveUpForNow(gaps);
    else position = failures = 0;
  }

  return {
    /** How long until there is something to read again. */
    waitMs: (cursor: Checkpoint) => (gapsOf(context, cursor).length > 0 ? dueMs - Date.now() : Infinity),

    async step(cursor: Checkpoint, head: Head): Promise<Checkpoint> {
      const gaps = gapsOf(context, cursor);
      if (gaps.length === 0) position = failures = dueMs = 0;
      if (gaps.length === 0 || Date.now() < dueMs) return cursor;
      if (position === 0) roundEnd = cursor.blockNumber;
      const [gap] = gaps.filter(({ toBlock }) => toBlock >= position).sort((a, b) => a.fromBlock - b.fromBlock);
      if (!gap || position > roundEnd) {
        endRound(gaps);
        return cursor;
      }
      try {
        const read = await reading.again(cursor, head, Math.max(position, gap.fromBlock), gap.toBlock);
        position = read.toBlock + 1;
        return read.cursor;
      } catch {
        giveUpForNow(gaps);
        return cursor;
      }
    },
  };
}
