import type { Log } from "../log.js";
import type { Running } from "../loop.js";

/** Docker waits ten seconds before it kills. The store is sound whenever we end, so ending early loses nothing. */
const LONGEST_STOP_MS = 8000;

/** Where an error was thrown, without its message, which may hold a secret. */
function framesOf(thrown: unknown): string[] {
  const lines = thrown instanceof Error ? (thrown.stack ?? "").replace(thrown.message, "").split("\n") : [];
  return lines.filter((line) => /^\s+at /.test(line)).map((line) => line.trim());
}

/** Runs what `start` starts until SIGTERM or SIGINT, then stops it and ends the process with 0. */
export async function runUntilSignalled(log: Log, start: (signal: AbortSignal) => Promise<Running>): Promise<void> {
  const told = new AbortController();
  const signalled = new Promise((resolve) => told.signal.addEventListener("abort", resolve));
  for (const signal of ["SIGTERM", "SIGINT"]) {
    process.on(signal, () => {
      if (told.signal.aborted) process.exit(0);
      log.info({ signal }, "stopping");
      setTimeout(() => process.exit(0), LONGEST_STOP_MS).unref();
      told.abort();
    });
  }

  const running = await start(told.signal).catch((error: unknown) => {
    if (!told.signal.aborted) throw error;
  });
  // What a plugin throws from a timer belongs to no request. Were it fatal, the same claim would end every restart.
  process.on("uncaughtException", (thrown) =>
    log.error({ stack: framesOf(thrown) }, "an error was thrown outside any request"),
  );
  await signalled;
  await running?.stop();
  // A plugin may have left a timer or a socket open.
  process.exit(0);
}
