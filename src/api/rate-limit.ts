import ipaddr from "ipaddr.js";
import { Refusal } from "./problem.js";

const MOST_KEYS = 100_000;
const MINUTE_MS = 60_000;

/** Throws a 429 unless `key` has this much of its allowance left. */
export type RateLimit = (key: string, cost?: number) => void;

/** A token bucket for each key, which holds one minute's allowance. `what` completes "The limit is 30 …". */
export function createRateLimit(perMinute: number, what: string, now = () => performance.now()): RateLimit {
  /** When each bucket will be full again. */
  const fullAt = new Map<string, number>();
  return (key, cost = 1) => {
    const time = now();
    const next = Math.max(fullAt.get(key) ?? 0, time) + (Math.min(cost, perMinute) * MINUTE_MS) / perMinute;
    const waitMs = Math.floor(next - time - MINUTE_MS);
    if (waitMs > 0) {
      const seconds = String(Math.ceil(waitMs / 1000));
      throw new Refusal(429, `The limit is ${perMinute} ${what}. Try again in ${seconds} s.`, {
        "retry-after": seconds,
      });
    }
    if (!fullAt.has(key) && fullAt.size >= MOST_KEYS) fullAt.clear();
    fullAt.set(key, next);
  };
}

/** Who is calling. One IPv6 subscriber has a whole /64 to choose from, and some proxies add a port. */
export function networkOf(given = ""): string {
  const ip = /^\[(.*)\](?::\d+)?$/.exec(given)?.[1] ?? given.replace(/^([\d.]+):\d+$/, "$1");
  if (!ipaddr.isValid(ip)) return "unknown";
  const address = ipaddr.process(ip);
  return address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join(":") : address.toString();
}
