import type { Request } from "express";
import { ConfigError } from "../configs/parse.js";
import { createWorkerPool, WorkerLimitError } from "../sdk/worker-pool.js";
import type { Problem } from "../text/problem.js";
import type { Reading, Task } from "./config-worker.js";
import { Refusal } from "./problem.js";
import { networkOf } from "./rate-limit.js";

/** It includes starting a worker. */
const TIMEOUT_MS = 30_000;
const MOST_OF_ONE_CALLER = 16;

/** Throws a `ConfigError` for a config that is not valid. */
export type ConfigReader = (text: string, request: Request) => Promise<Reading>;

/**
 * Reads the configs that callers send, off the main thread: a few KB of patterns can take a minute, and anyone can sign
 * in. Each caller's are read one after another, so that no caller holds both workers.
 */
export function createConfigReader({ plugins }: { plugins: string[] }): ConfigReader {
  const file = new URL("config-worker.js", import.meta.url);
  const pool = createWorkerPool<Task, Reading | { problems: Problem[] }>({ file, size: 2, idleMs: 600_000 });
  // A worker has no environment, and a plugin may need it to load.
  const env = plugins.length > 0 ? { ...process.env } : {};
  const queues = new Map<string, { length: number; last: Promise<unknown> }>();

  async function read(text: string): Promise<Reading> {
    const reading = await pool.run({ text, plugins, env }, { timeoutMs: TIMEOUT_MS }).catch((error: unknown) => {
      if (!(error instanceof WorkerLimitError)) throw error;
      const message = `takes too much ${error.limit} to read. Shorten it, or simplify its patterns.`;
      return { problems: [{ line: 1, column: 1, field: "", message }] };
    });
    if ("problems" in reading) throw new ConfigError("config", reading.problems);
    return reading;
  }

  return async (text, request) => {
    const caller = networkOf(request.ip);
    const queue = queues.get(caller) ?? { length: 0, last: Promise.resolve() };
    if (queue.length >= MOST_OF_ONE_CALLER) {
      const limit = `${MOST_OF_ONE_CALLER} configs at once from one IP address`;
      throw new Refusal(429, `The limit is ${limit}. Wait for one to be read.`, { "retry-after": "1" });
    }
    queues.set(caller, queue);
    queue.length++;
    const reading = queue.last
      .then(() => read(text))
      .finally(() => {
        if (--queue.length === 0) queues.delete(caller);
      });
    queue.last = reading.catch(() => {});
    return reading;
  };
}
