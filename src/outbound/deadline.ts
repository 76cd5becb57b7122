import type { Abortable } from "../abort.js";
import { HttpError } from "../sdk/http.js";

/** The end of one call's time. A call waits for one thing at a time, so this is lighter than an AbortSignal. */
export interface Deadline {
  /** Sets what to do when the time is up, in place of what was set before. It runs at once if it is up already. */
  onPassed(stop: (reason: HttpError) => void): void;
  clear(): void;
}

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function createDeadline(host: string, timeoutMs: number, signal: Abortable | undefined): Deadline {
  let reason: HttpError | undefined;
  let stop: ((reason: HttpError) => void) | undefined;

  function pass(message: string): void {
    reason ??= new HttpError("timeout", message);
    stop?.(reason);
  }

  const cancel = () => pass(`the call to ${host} was stopped before it was answered`);
  const timer = setTimeout(
    () => pass(`${host} did not answer within ${timeoutMs} ms`),
    Math.min(timeoutMs, LONGEST_TIMER_MS),
  );
  if (signal?.aborted) cancel();
  else signal?.addEventListener("abort", cancel);

  return {
    onPassed(next) {
      stop = next;
      if (reason) next(reason);
    },
    clear() {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
    },
  };
}
