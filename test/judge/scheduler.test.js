import { localScheduler } from "#src/judge/scheduler.js";
import { bringTo, newRequests, silent } from "../support/store.js";
import { onBothStores } from "../support/stores.js";
import { until } from "../support/until.js";

onBothStores((current) => {
  test.each([
    ["the lane has no more requests", { requests: 6, judgeConcurrency: 100 }],
    ["every turn waits for a commit", { requests: 20, judgeConcurrency: 6 }],
  ])("a judgement is called the last when %s", async (_when, { requests, judgeConcurrency }) => {
    await bringTo(current(), "judging", newRequests(requests));
    const lasts = [];
    let commit;
    const committed = new Promise((resolve) => (commit = resolve));
    const start = localScheduler(current(), { judgeConcurrency, judgeConcurrencyPerOrganization: 2 }, silent);
    const running = start({
      judge: async (request) => ({ request, next: "kept" }),
      record: (_judgement, last) => (lasts.push(last), committed),
    });
    await until("six are judged", () => lasts.length >= 6);
    const stopped = running.stop();
    commit();
    await stopped;
    expect(lasts).toEqual([false, false, false, false, false, true]);
  });
});
