const KEPT_INTERVALS = 3;
/** Timestamps count whole seconds, and polling faster than this gains little. */
const SHORTEST_MS = 1000;

/** Learns the time between blocks from their timestamps, so that an idle watcher calls less than twice a block. */
export function createPace({ blockTimeMs, dev }: { blockTimeMs: number; dev: boolean }, now = Date.now) {
  let intervals: number[] = [];
  let latest: number | undefined;
  let latestSeenMs = now();

  const steady = () => intervals.length === KEPT_INTERVALS && Math.min(...intervals) === Math.max(...intervals);

  function estimate(): number {
    if (intervals.length === 0) return Math.max(blockTimeMs, SHORTEST_MS);
    const shortest = Math.min(...intervals);
    // Many chains, dev chains among them, make no block while idle. Their pauses say nothing of the next block.
    if (now() - latestSeenMs > shortest * 1.5 + 1000) return Math.max(blockTimeMs, SHORTEST_MS);
    return Math.min(shortest, steady() ? 15_000 : Math.max(blockTimeMs, dev ? 2000 : SHORTEST_MS));
  }

  return {
    /** Takes the latest block's time, in seconds. */
    observe(time: number): void {
      if (latest !== undefined && time <= latest) return;
      if (latest !== undefined) intervals = [...intervals, (time - latest) * 1000].slice(-KEPT_INTERVALS);
      [latest, latestSeenMs] = [time, now()];
    },
    blockTimeMs: estimate,
    /** Short enough that a request is found, judged and answered before the next block. */
    pollMs(): number {
      const blockMs = estimate();
      // Where blocks keep time, each poll comes a little sooner after its block than the last, until one is too soon.
      const untilDueMs = latestSeenMs + blockMs - Math.min(blockMs / 10, 300) - now();
      if (steady() && untilDueMs > -blockMs / 2) return untilDueMs > blockMs / 20 ? untilDueMs : blockMs / 4;
      return Math.max(blockMs * 0.7, blockMs - 2000);
    },
    quietMs: () => now() - latestSeenMs,
  };
}
