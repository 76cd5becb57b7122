import type { Pool } from "./pool.js";
import { type Answer, type Ending, type Errand, OUT_OF_TIME, type Start, thrownOf, type Turn } from "./protocol.js";

/** Counts the memory of runs between their turns. */
export interface MemoryBudget {
  /** Throws when a large run no longer fits. Gives the function that returns the bytes. */
  take(bytes: number): () => void;
}

/** An ordinary run holds less than this, ethers included, and is never refused. */
const SMALL_BYTES = 8 * 2 ** 20;

export function createMemoryBudget(totalBytes: number): MemoryBudget {
  let taken = 0;
  return {
    take(bytes) {
      if (bytes <= SMALL_BYTES) return () => {};
      if (taken + bytes > totalBytes) throw new Error("the sandbox holds too many large runs at once");
      taken += bytes;
      let held = bytes;
      return () => {
        taken -= held;
        held = 0;
      };
    },
  };
}

export interface RunOptions {
  start: Start;
  pool: Pool;
  memory: MemoryBudget;
  timeoutMs: number;
  signal: AbortSignal;
  /** What this throws is thrown in the source. */
  runErrand: (errand: Errand) => Promise<unknown>;
  onLine: (line: string) => void;
  /** The source stopped waiting for an errand, or ended before the answer. */
  onAbandoned: () => void;
}

/** Plays a source's turns until it ends. Its time counts its turns and its own waits, never a wait for a worker. */
export async function run(options: RunOptions): Promise<Ending> {
  const { pool, signal } = options;
  const open = new Set<number>();
  const answers: Answer[] = [];
  let leftMs = options.timeoutMs;
  let turn: Turn = { from: { start: options.start }, answers: [], clockMs: 0, logged: { lines: 0, characters: 0 } };
  let wake = () => {};
  let release = () => {};

  function send(errand: Errand): void {
    const { id } = errand;
    const deliver = (answer: Answer) => {
      if (!open.delete(id)) return;
      answers.push(answer);
      wake();
    };
    open.add(id);
    options.runErrand(errand).then(
      (value) => deliver({ id, value }),
      (error) => deliver({ id, thrown: thrownOf(error) }),
    );
  }

  function abandon(id: number): void {
    open.delete(id);
    options.onAbandoned();
  }

  /** Gives how long it waited, which is `ms` exactly unless an answer came. */
  function waitForAnswer(ms: number): Promise<number> {
    if (answers.length > 0 || signal.aborted) return Promise.resolve(0);
    const since = performance.now();
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(ms), Math.min(Math.ceil(ms) + 1, 2 ** 31 - 1));
      wake = () => {
        clearTimeout(timer);
        resolve(Math.min(ms, performance.now() - since));
      };
    });
  }

  const abort = () => wake();
  signal.addEventListener("abort", abort);
  try {
    while (leftMs > 0) {
      const { end, ...played } = await pool.play(turn, leftMs, signal);
      played.lines.forEach(options.onLine);
      const abandoned = new Set(end.abandoned);
      abandoned.forEach(abandon);
      if ("ending" in end) return end.ending;
      leftMs -= played.spentMs;

      const { image, errands, clockMs, wakeAtMs, logged } = end.pause;
      turn = { from: { image }, answers: [], clockMs, logged };
      release();
      release = options.memory.take(image.bytes.length);
      errands.filter(({ id }) => !abandoned.has(id)).forEach(send);

      const untilTimerMs = Math.max(0, (wakeAtMs ?? Infinity) - clockMs);
      // Nothing can happen in time, so there is no need to sit it out.
      if (open.size + answers.length === 0 && untilTimerMs >= leftMs) break;
      const waitedMs = await waitForAnswer(Math.max(0, Math.min(untilTimerMs, leftMs)));
      signal.throwIfAborted();
      leftMs -= waitedMs;
      turn.clockMs += waitedMs;
      turn.answers = answers.splice(0);
    }
    return { error: OUT_OF_TIME };
  } finally {
    if (open.size + answers.length > 0) options.onAbandoned();
    signal.removeEventListener("abort", abort);
    release();
  }
}
