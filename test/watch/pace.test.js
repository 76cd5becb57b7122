import { createPace } from "#src/watch/pace.js";

/** A pace that has seen blocks at these times, in seconds, and a way to let more time pass. */
function paced(chain, times) {
  let now = 0;
  const pace = createPace(chain, () => now);
  for (const time of times) {
    now = time * 1000;
    pace.observe(time);
  }
  return { ...pace, wait: (ms) => (now += ms) };
}
const DEV = { blockTimeMs: 1000, dev: true };

test.each([1000, 2000, 5000, 12_000])("sees blocks of %d ms within a quarter of that, in 1.5 polls each", (blockMs) => {
  let now = blockMs * 0.6;
  const pace = createPace({ blockTimeMs: blockMs, dev: false }, () => now);
  const polls = [];
  for (; now < 200 * blockMs; now += pace.pollMs()) {
    pace.observe((Math.floor(now / blockMs) * blockMs) / 1000);
    if (now >= 100 * blockMs) polls.push(now);
  }
  const lateness = Array.from({ length: 99 }, (_, at) => (100 + at) * blockMs).map(
    (mined) => polls.find((time) => time >= mined) - mined,
  );
  expect(Math.max(...lateness)).toBeLessThanOrEqual(blockMs / 4);
  expect(polls.length).toBeLessThanOrEqual(150);
});

test("does not slow down for a chain that only mines when it has a transaction", () => {
  expect(paced(DEV, [0, 40, 47, 200]).pollMs()).toBeLessThan(2000);
});

test("goes back to the chain's usual pace once blocks stop coming", () => {
  const pace = paced(DEV, [0, 10, 20, 30]);
  pace.wait(20_000);
  expect(pace.blockTimeMs()).toBe(1000);
});

test("takes a missed slot for no change", () => {
  expect(paced({ blockTimeMs: 12_000, dev: false }, [0, 12, 36, 48]).blockTimeMs()).toBe(12_000);
});
