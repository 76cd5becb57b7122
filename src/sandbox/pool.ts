import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { messageOf } from "../errors.js";
import { CRASHED, OUT_OF_TIME, type Turn, type TurnEnd, type WorkerLimits, type WorkerMessage } from "./protocol.js";

/** A turn that computes for longer than this is a long one. */
const SHORT_MS = 200;
/** A worker costs more to start than most turns take, so another starts only for a turn that has waited this long. */
const PATIENCE_MS = 40;
const TICK_MS = 20;
const IDLE_MS = 30_000;

export interface Played {
  end: TurnEnd;
  lines: string[];
  /** What counts against the run's time limit. */
  spentMs: number;
}

export interface Pool {
  /** Rejects only for a cause that is not the source's: the signal, or a worker that failed. */
  play(turn: Turn, limitMs: number, signal: AbortSignal): Promise<Played>;
  /** Call it once every turn's signal is aborted. */
  close(): Promise<void>;
}

interface Job {
  turn: Turn;
  limitMs: number;
  queuedAt: number;
  isLong: boolean;
  lines: string[];
  spentMs: number;
  finish(end: TurnEnd): void;
  fail(error: Error): void;
}

interface Seat {
  worker: Worker;
  isReady: boolean;
  job?: Job;
  chargedAt: number;
  idleTimer?: NodeJS.Timeout;
}

/**
 * Plays turns on workers, one at a time on each. At most `longTurns` of them are long, and one more worker is kept for
 * short ones: a turn that proves long there is stopped, and waits to be played again. So loops never take every worker.
 */
export function createPool(limits: WorkerLimits, longTurns: number): Pool {
  const cores = availableParallelism();
  const queue = new Set<Job>();
  const seats = new Set<Seat>();
  const ending = new Set<Promise<unknown>>();
  let watchdog: NodeJS.Timeout | undefined;

  const busy = () => [...seats].filter((seat) => seat.job);
  const hasRoomForLong = () => busy().filter((seat) => seat.job?.isLong).length < longTurns;

  function play(turn: Turn, limitMs: number, signal: AbortSignal): Promise<Played> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const job: Job = {
        turn,
        limitMs,
        queuedAt: performance.now(),
        isLong: false,
        lines: [],
        spentMs: 0,
        finish(end) {
          signal.removeEventListener("abort", abort);
          resolve({ end, lines: job.lines, spentMs: job.spentMs });
        },
        fail(error) {
          signal.removeEventListener("abort", abort);
          reject(error);
        },
      };
      function abort() {
        queue.delete(job);
        for (const seat of busy()) if (seat.job === job) retire(seat);
        job.fail(signal.reason as Error);
        dispatch();
      }
      signal.addEventListener("abort", abort);
      queue.add(job);
      dispatch();
    });
  }

  function dispatch(): void {
    for (const job of queue) {
      if (job.isLong && !hasRoomForLong()) continue;
      const free = [...seats].find((seat) => !seat.job);
      if (free?.isReady) {
        assign(free, job);
        continue;
      }
      const isWorthAWorker = seats.size === 0 || performance.now() - job.queuedAt >= PATIENCE_MS;
      if (!free && seats.size <= longTurns && isWorthAWorker) startWorker();
      break;
    }
    // The watchdog is also what keeps the process alive while there is work.
    if (queue.size > 0 || busy().length > 0) watchdog ??= setInterval(watch, TICK_MS);
    else watchdog = void clearInterval(watchdog);
  }

  function assign(seat: Seat, job: Job): void {
    queue.delete(job);
    clearTimeout(seat.idleTimer);
    seat.job = job;
    seat.worker.postMessage(job.turn);
    seat.chargedAt = performance.now();
  }

  /** A turn pays for its share of the cores, and not for a stall of this thread. */
  function charge(seat: Seat, job: Job): void {
    const now = performance.now();
    job.spentMs += Math.min(now - seat.chargedAt, 5 * TICK_MS) * Math.min(1, cores / busy().length);
    seat.chargedAt = now;
  }

  function watch(): void {
    for (const seat of seats) {
      const { job } = seat;
      if (!job) continue;
      charge(seat, job);
      if (job.spentMs >= job.limitMs) {
        retire(seat);
        job.finish({ ending: { error: OUT_OF_TIME } });
      } else if (job.spentMs > SHORT_MS && !job.isLong) {
        if (!hasRoomForLong()) {
          retire(seat);
          queue.add(Object.assign(job, { lines: [], spentMs: 0 }));
        }
        job.isLong = true;
      }
    }
    dispatch();
  }

  function startWorker(): void {
    let worker: Worker;
    try {
      worker = new Worker(new URL("worker/main.js", import.meta.url), {
        workerData: limits,
        // The environment holds the operator's keys.
        env: {},
        execArgv: [],
        // The stack is large enough for the engine's own check to come first, which a source can catch.
        resourceLimits: { stackSizeMb: 64, maxOldGenerationSizeMb: 128 + 2 * limits.memoryMb },
      });
    } catch (error) {
      return failToStart(error);
    }
    const seat: Seat = { worker, isReady: false, chargedAt: 0 };
    seats.add(seat);
    worker.on("message", (message: WorkerMessage) => receive(seat, message));
    worker.on("error", (error) => lose(seat, error));
    worker.on("exit", (code) => lose(seat, new Error(`it exited with the code ${code}`)));
    worker.unref();
  }

  function receive(seat: Seat, message: WorkerMessage): void {
    const { job } = seat;
    if (!seats.has(seat)) return;
    if ("line" in message) return void job?.lines.push(message.line);
    if (job && "end" in message) {
      charge(seat, job);
      job.finish(message.end);
    }
    seat.job = undefined;
    seat.isReady = true;
    seat.idleTimer = setTimeout(() => retire(seat), IDLE_MS).unref();
    dispatch();
  }

  function lose(seat: Seat, error: NodeJS.ErrnoException): void {
    if (!seats.has(seat)) return;
    retire(seat);
    if (!seat.isReady) failToStart(error);
    else if (error.code === "ERR_WORKER_OUT_OF_MEMORY") {
      seat.job?.finish({ ending: { error: CRASHED, detail: "The source ran out of memory." } });
    } else seat.job?.fail(new Error(`a worker of the sandbox failed: ${error.message}`, { cause: error }));
    dispatch();
  }

  function failToStart(cause: unknown): void {
    for (const job of queue)
      job.fail(new Error(`the sandbox could not start a worker: ${messageOf(cause)}`, { cause }));
    queue.clear();
  }

  function retire(seat: Seat): void {
    seats.delete(seat);
    clearTimeout(seat.idleTimer);
    const ended: Promise<unknown> = seat.worker.terminate().finally(() => ending.delete(ended));
    ending.add(ended);
  }

  async function close(): Promise<void> {
    for (const seat of seats) retire(seat);
    await Promise.all(ending);
  }
  return { play, close };
}
