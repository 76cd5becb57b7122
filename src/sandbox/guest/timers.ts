import { CRASHED } from "../protocol.js";
import { ask } from "./host.js";
import { inspect } from "./inspect.js";

type Callback = (...args: unknown[]) => void;

interface Timer {
  id: number;
  dueMs: number;
  everyMs?: number;
  fire: () => void;
}

const timers = new Map<number, Timer>();
let due: Timer[] = [];
let lastId = 0;

export const now = () => ask<number>("now");

/** Deno's timers are Node's: objects that convert to their number. */
class Timeout {
  readonly #id: number;

  constructor(id: number) {
    this.#id = id;
  }
  ref = () => this;
  unref = () => this;
  [Symbol.toPrimitive](): number {
    return this.#id;
  }
}

function schedule(callback: Callback, delayMs: number, args: unknown[], repeats: boolean): Timeout {
  if (typeof callback !== "function") throw new TypeError("a timer's callback must be a function");
  const id = ++lastId;
  timers.set(id, { id, dueMs: now() + delayMs, everyMs: repeats ? delayMs : undefined, fire: () => callback(...args) });
  return new Timeout(id);
}

function delayOf(given: unknown): number {
  const ms = Number(given);
  return ms >= 1 && ms < 2 ** 31 ? ms : 1;
}

export const setTimeout = (callback: Callback, ms?: unknown, ...args: unknown[]) =>
  schedule(callback, delayOf(ms), args, false);
export const setInterval = (callback: Callback, ms?: unknown, ...args: unknown[]) =>
  schedule(callback, delayOf(ms), args, true);
export const setImmediate = (callback: Callback, ...args: unknown[]) => schedule(callback, 0, args, false);
export const clearTimeout = (timer: unknown) => void timers.delete(Number(timer));
export const queueMicrotask = (callback: () => void) => void Promise.resolve().then(() => crashOnThrow(callback));

/**
 * Fires one timer, or says when the next is due and gives false. Only those that were due when the turn began fire in
 * it, or a source that polls would never end its turn, and its calls would never be sent.
 */
export function fireTimer(): boolean {
  if (due.length === 0) {
    // The margin covers the rounding of a clock that was moved to a timer's very time.
    const limitMs = ask<number>("turnStart") + 1e-6;
    due = [...timers.values()]
      .filter((timer) => timer.dueMs <= limitMs)
      .sort((a, b) => b.dueMs - a.dueMs || b.id - a.id);
  }
  const timer = due.pop();
  if (!timer) {
    const nextMs = [...timers.values()].reduce((least, { dueMs }) => Math.min(least, dueMs), Infinity);
    ask("sleep", nextMs);
    return false;
  }
  if (!timers.has(timer.id)) return true;
  if (timer.everyMs === undefined) timers.delete(timer.id);
  else timer.dueMs = now() + timer.everyMs;
  crashOnThrow(timer.fire);
  return true;
}

function crashOnThrow(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    ask("throw", CRASHED, `Uncaught ${inspect(error)}`);
  }
}
