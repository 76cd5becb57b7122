import type { Tinypool } from "tinypool";
import { createTurns } from "./turns.js";

export interface WorkerPoolOptions {
  /** A module whose default export takes a task and gives its result. Both must survive `structuredClone`. */
  file: URL;
  /** The most workers at once; further tasks wait their turn. 1 by default. */
  size?: number;
  /** The most JavaScript heap of one worker. Buffers and WebAssembly memory do not count towards it. */
  memoryMb?: number;
  /** How long a worker without a task is kept. */
  idleMs?: number;
  /** Once a lane's oldest task has waited this long, its newest goes first. */
  patienceMs?: number;
}

export interface RunLimits {
  /** Ends the task, waiting or running; `run` then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Counts from the task's turn, and includes starting a worker when none is ready. */
  timeoutMs?: number;
  /** Lanes take turns, so that many tasks in one delay another's by one task at a time. */
  lane?: string;
}

export interface WorkerPool<Task, Result> {
  /** Rejects with what the worker threw, or with a `WorkerLimitError`. */
  run(task: Task, limits?: RunLimits): Promise<Result>;
}

/** A task's worker was terminated. Other tasks go on. */
export class WorkerLimitError extends Error {
  override name = "WorkerLimitError";

  constructor(readonly limit: "time" | "memory") {
    super(`the work ran out of ${limit}`);
  }
}

/** By default, what an attempt has to spare beside the longest compilation. */
const PATIENCE_MS = 15_000;

/** Runs tasks off the main thread. Nothing starts before the first task, and an idle pool keeps no process alive. */
export function createWorkerPool<Task extends object, Result>(options: WorkerPoolOptions): WorkerPool<Task, Result> {
  // Tasks wait here, since Tinypool starts no worker for its own queue after one is terminated.
  const turns = createTurns(options.size ?? 1, options.patienceMs ?? PATIENCE_MS);
  let starting: Promise<Tinypool> | undefined;

  async function run(task: Task, { signal, timeoutMs, lane = "" }: RunLimits = {}): Promise<Result> {
    const pool = await (starting ??= startPool(options));
    await turns.take(lane, signal);
    const watchdog = new AbortController();
    const abort = () => watchdog.abort(signal?.reason);
    const timer =
      timeoutMs === undefined ? undefined : setTimeout(() => watchdog.abort(new WorkerLimitError("time")), timeoutMs);
    signal?.addEventListener("abort", abort);
    try {
      signal?.throwIfAborted();
      return (await pool.run(task, { signal: watchdog.signal })) as Result;
    } catch (thrown) {
      watchdog.signal.throwIfAborted();
      const isOutOfMemory = (thrown as NodeJS.ErrnoException | undefined)?.code === "ERR_WORKER_OUT_OF_MEMORY";
      throw isOutOfMemory ? new WorkerLimitError("memory") : thrown;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
      turns.give();
    }
  }
  return { run };
}

async function startPool({ file, size = 1, memoryMb = 512, idleMs = 30_000 }: WorkerPoolOptions): Promise<Tinypool> {
  const { Tinypool } = await import("tinypool");
  const pool = new Tinypool({
    filename: file.href,
    minThreads: 0,
    maxThreads: size,
    idleTimeout: idleMs,
    useAtomics: false,
    resourceLimits: { maxOldGenerationSizeMb: memoryMb },
    // Workers read hostile input, and the environment holds the operator's keys.
    env: {},
    execArgv: [],
  });
  // A worker died without a task, as when its module cannot load: no one would take the tasks that wait for it.
  pool.on("error", () => pool.cancelPendingTasks());
  return pool;
}
