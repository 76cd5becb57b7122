import type { ValidatorSettings } from "../../settings/sections/validators.js";
import { lastingError } from "../verdict.js";
import { createWorkerPool, WorkerLimitError, type WorkerPool } from "../worker-pool.js";
import type { Jobs, Task } from "./jobs.js";

/** A validator's context is one. */
export interface WorkerContext {
  settings: Pick<ValidatorSettings, "evmWorkers" | "evmTimeout">;
  signal?: AbortSignal;
  /** Instances take turns, so that a flood of slow code in one does not hold up the others. */
  validationId?: bigint;
}

let pool: WorkerPool<Task, unknown> | undefined;

/** Does a job in the process's one pool for bytecode. Time and memory differ between nodes, so neither is a `fail`. */
export async function inWorker<Job extends keyof Jobs>(
  { settings, signal, validationId }: WorkerContext,
  job: Job,
  argument: Parameters<Jobs[Job]>[0],
): Promise<Awaited<ReturnType<Jobs[Job]>>> {
  pool ??= createWorkerPool({ file: new URL("jobs.js", import.meta.url), size: settings.evmWorkers, memoryMb: 512 });
  try {
    const result = await pool.run(
      { job, argument },
      { signal, timeoutMs: settings.evmTimeout, lane: `${validationId}` },
    );
    return result as Awaited<ReturnType<Jobs[Job]>>;
  } catch (thrown) {
    if (!(thrown instanceof WorkerLimitError)) throw thrown;
    // Trying again would let one request hold a worker many times over.
    throw lastingError(`the code needs more ${thrown.limit} than this node gives it`);
  }
}
