import { setImmediate as nextTurn } from "node:timers/promises";
import type { Activity, ActivityBucket } from "../sdk/client/api-types.js";
import { createRecent } from "../sdk/recent.js";
import { countEndings, type Endings } from "../store/activity.js";
import type { Database } from "../store/database.js";
import { timeOf } from "./replies.js";

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const SPANS = { minute: [MINUTE_MS, 60], hour: [HOUR_MS, 24], day: [24 * HOUR_MS, 30] } as const;
const MOST_KEPT = 5000;

function bucketOf(startMs: number, slices: Endings[]): ActivityBucket {
  const sum = (name: keyof Endings) => slices.reduce((total, slice) => total + slice[name], 0);
  const counts = { pass: sum("pass"), fail: sum("fail"), error: sum("error"), expired: sum("expired") };
  const settled = counts.pass + counts.fail + counts.error;
  return {
    startsAt: timeOf(startMs),
    ...counts,
    meanDelayMs: settled > 0 ? Math.round(sum("totalDelayMs") / settled) : null,
    maxDelayMs: settled > 0 ? Math.max(...slices.map(({ maxDelayMs }) => maxDelayMs)) : null,
  };
}

/** Counts an hour at most in one query, so that none holds up the stages, and counts what is past only once. */
export function createActivityReader(db: Database): (bucket: Activity["bucket"]) => Promise<Activity> {
  const past = createRecent<Endings>(MOST_KEPT);

  async function count(fromMs: number, lengthMs: number): Promise<Endings> {
    const key = `${fromMs}+${lengthMs}`;
    const known = past.get(key);
    if (known) return known;
    await nextTurn();
    const isPast = fromMs + lengthMs < Date.now() - MINUTE_MS;
    const endings = await countEndings(db, fromMs, fromMs + lengthMs);
    if (isPast) past.set(key, endings);
    return endings;
  }

  return async (bucket) => {
    const [spanMs, buckets] = SPANS[bucket];
    const [now, sliceMs] = [Date.now(), Math.min(spanMs, HOUR_MS)];
    const items: ActivityBucket[] = [];
    for (let startMs = now - (now % spanMs) - (buckets - 1) * spanMs; startMs <= now; startMs += spanMs) {
      const slices: Endings[] = [];
      for (let at = startMs; at < startMs + spanMs && at <= now; at += sliceMs) slices.push(await count(at, sliceMs));
      items.push(bucketOf(startMs, slices));
    }
    return { bucket, items };
  };
}
