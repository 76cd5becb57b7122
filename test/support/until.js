import { setTimeout as sleep } from "node:timers/promises";

/** Waits for `probe` to give something truthy, and gives that. The limit only ends a test that would hang. */
export async function until(what, probe, limitMs = 60_000) {
  const deadline = Date.now() + limitMs;
  for (;;) {
    const found = await probe();
    if (found) return found;
    if (Date.now() > deadline) throw new Error(`gave up waiting until ${what}`);
    await sleep(30);
  }
}
