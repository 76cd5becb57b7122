import { createRecent } from "../sdk/recent.js";

const MOST_KEYS = 500;

/** Shares what `read` gives for a key, for a while, so that what anyone may ask for costs little. A failure is not kept. */
export function remember<Value>(
  forMs: number,
  read: (key: string) => Promise<Value>,
): (key?: string) => Promise<Value> {
  const known = createRecent<{ value: Promise<Value>; untilMs: number }>(MOST_KEYS);
  return (key = "") => {
    const found = known.get(key);
    if (found && found.untilMs > performance.now()) return found.value;
    const startedMs = performance.now();
    const entry = { value: read(key), untilMs: Infinity };
    known.set(key, entry);
    entry.value.then(
      // What is slow to read is kept for longer, so that reading it takes a tenth of the time at most.
      () => (entry.untilMs = startedMs + Math.max(forMs, Math.min(10 * (performance.now() - startedMs), 10 * forMs))),
      () => (entry.untilMs = 0),
    );
    return entry.value;
  };
}
