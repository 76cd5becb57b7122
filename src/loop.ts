import { backoff } from "./backoff.js";
import { messageOf } from "./errors.js";
import type { Log } from "./log.js";

export interface Running {
  /** Resolves when the work under way has ended. */
  stop(): Promise<void>;
}

export interface Loop extends Running {
  /** Runs a pass now, or once more after the one under way. After a failure, the backoff is waited out first. */
  wake: () => void;
}

const LONGEST_SLEEP_MS = 3_600_000;

/** Runs `pass` again and again, never two at once. It gives the time to sleep before the next, in milliseconds. */
export function startLoop(name: string, log: Log, pass: () => Promise<number>): Loop {
  let stopped = false;
  let woken = false;
  let failures = 0;
  let interrupt = () => {};

  async function attempt(): Promise<number> {
    try {
      const sleepMs = await pass();
      if (failures > 0) log.info(`${name} works again`);
      failures = 0;
      return woken ? 0 : sleepMs;
    } catch (error) {
      failures++;
      // The first, second, fourth, eighth… failure in a row.
      const worthALine = (failures & (failures - 1)) === 0;
      if (worthALine && !stopped) log.warn({ error: messageOf(error), failures }, `${name} failed, and tries again`);
      return backoff(failures, 100, 4000);
    }
  }

  function sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      if (ms <= 0) return void setImmediate(resolve);
      const timer = setTimeout(resolve, Math.min(ms, LONGEST_SLEEP_MS));
      interrupt = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  const ended = (async () => {
    await sleep(0);
    while (!stopped) {
      woken = false;
      const sleepMs = await attempt();
      if (!stopped) await sleep(sleepMs);
    }
  })();

  return {
    wake() {
      woken = true;
      if (failures === 0) interrupt();
    },
    stop() {
      stopped = true;
      interrupt();
      return ended;
    },
  };
}

/** Stops all of these as one. */
export function together(...parts: Running[]): Running {
  return { stop: async () => void (await Promise.all(parts.map((part) => part.stop()))) };
}
