// Claims paid in a second by one, two and three replicas, when a slow API is what limits them.
// Usage: npm run build && node bench/replicas.js
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { startPostgres } from "../test/support/postgres.js";
import { until } from "../test/support/until.js";
import { newAddresses, startWorld } from "../test/support/world.js";

const API_MS = 1000;
const CALLS_AT_ONCE = 10;
/** The same work for every number of replicas. */
const CLAIMS = 360;

async function measure(postgres, count) {
  const world = await startWorld();
  try {
    const id = await world.offer(world.runningConfig(), { places: CLAIMS });
    const env = {
      ORACLE_DATABASE_URL: await postgres.newDatabase(),
      ORACLE_JUDGE_CONCURRENCY_PER_ORGANIZATION: `${CALLS_AT_ONCE}`,
      ORACLE_POLL_INTERVAL: "250ms",
    };
    await Promise.all(Array.from({ length: count }, () => world.start(env)));
    world.answer = () => ({ json: { km: 120 }, delayMs: API_MS });
    return await time(world, id);
  } finally {
    await world.stop();
  }
}

/** From the first call of the API to the last payment. */
async function time(world, id) {
  const claiming = world.claimAll(id, newAddresses(CLAIMS));
  await until("the API is called", () => world.api.calls.length > 0);
  const startMs = performance.now();
  await claiming;
  await until("every claim is judged", () => world.api.calls.length >= CLAIMS, 300_000);
  await sleep(API_MS);
  await world.payments(id, CLAIMS);
  const seconds = (performance.now() - startMs) / 1000;
  assert.equal(world.api.calls.length, CLAIMS, "a request was judged twice");
  return CLAIMS / seconds;
}

console.log(`${CLAIMS} claims, an API that takes ${API_MS} ms, ${CALLS_AT_ONCE} calls at once for each replica`);
const postgres = await startPostgres({ fsync: true });
try {
  let ofOne;
  for (const count of [1, 2, 3]) {
    const rate = await measure(postgres, count);
    const most = (count * CALLS_AT_ONCE * 1000) / API_MS;
    ofOne ??= rate;
    console.log(
      `${count}: ${rate.toFixed(1)} a second of at most ${most}, ${(rate / ofOne).toFixed(2)} times one replica`,
    );
  }
} finally {
  await postgres.stop();
}
