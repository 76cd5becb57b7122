export interface Waiting {
  /** Stops the wait with the signal's reason. What was sent stays sent. */
  signal?: AbortSignal;
  /** Ten minutes by default. */
  timeoutMs?: number;
  /** The longest pause between two looks at the chain. Two seconds by default. */
  pollMs?: number;
}

const FIRST_PAUSE_MS = 25;

function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : ms);
    signal?.addEventListener("abort", end);
  });
}

/** Looks until there is a value, often at first. Gives undefined when the time is up. */
export async function poll<Value>(
  look: () => Promise<Value | undefined>,
  { signal, timeoutMs = 600_000, pollMs = 2000 }: Waiting,
): Promise<Value | undefined> {
  const deadline = Date.now() + timeoutMs;
  for (let ms = FIRST_PAUSE_MS; ; ms *= 1.5) {
    signal?.throwIfAborted();
    const value = await look();
    if (value !== undefined || Date.now() >= deadline) return value;
    await pause(Math.min(ms, pollMs, deadline - Date.now()), signal);
  }
}
