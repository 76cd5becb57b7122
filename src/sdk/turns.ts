interface Waiter {
  sinceMs: number;
  enter(): void;
}

/**
 * Lets `count` holders in at once, lane after lane. Within a lane the oldest goes first, until it has waited for
 * `patienceMs`; then the newest does. In a long queue the oldest is about to be aborted, and if each turn went to
 * such a one, no work would ever be finished.
 */
export function createTurns(count: number, patienceMs: number) {
  const lanes = new Map<string, Set<Waiter>>();
  let free = count;

  async function take(lane: string, signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (free > 0) return void free--;
    const waiting = lanes.get(lane) ?? new Set();
    lanes.set(lane, waiting);
    await new Promise<void>((resolve, reject) => {
      const leave = () => {
        waiting.delete(waiter);
        reject(signal?.reason as Error);
      };
      const waiter: Waiter = {
        sinceMs: performance.now(),
        enter() {
          signal?.removeEventListener("abort", leave);
          resolve();
        },
      };
      waiting.add(waiter);
      signal?.addEventListener("abort", leave, { once: true });
    });
  }

  function nextOf(waiting: Set<Waiter>): Waiter | undefined {
    const [oldest] = waiting;
    return oldest && performance.now() - oldest.sinceMs >= patienceMs ? [...waiting].at(-1) : oldest;
  }

  function give(): void {
    for (const [lane, waiting] of lanes) {
      const next = nextOf(waiting);
      lanes.delete(lane);
      if (next === undefined) continue;
      waiting.delete(next);
      if (waiting.size > 0) lanes.set(lane, waiting);
      return next.enter();
    }
    free++;
  }
  return { take, give };
}
