import { messageOf } from "../errors.js";
import type { Log } from "../log.js";
import type { Running } from "../loop.js";

/** Collects what must be stopped, and stops the last added first. One that fails keeps no other running. */
export function createStops(log: Log): Running & { add: (stop: () => unknown) => void } {
  const stops: (() => unknown)[] = [];
  return {
    add: (stop) => void stops.push(stop),
    async stop() {
      for (let next = stops.pop(); next; next = stops.pop()) {
        try {
          await next();
        } catch (error) {
          log.warn({ error: messageOf(error) }, "a part did not stop cleanly");
        }
      }
    },
  };
}
