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

test.each([2, 5, 12])("polls more than once and less than one and a half times a block of %d s", (seconds) => {
  const pace = paced(
    DEV,
    [0, 1, 2, 3].map((block) => block * seconds),
  );
  expect(pace.pollMs()).toBeLessThan(seconds * 1000);
  expect(pace.pollMs()).toBeGreaterThan((seconds * 1000) / 1.5);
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
