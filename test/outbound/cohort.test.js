import { joinCohort } from "#src/outbound/cohort.js";

test("those that join from separate callbacks take each later step side by side", async () => {
  const steps = [];
  async function walk(name) {
    await joinCohort();
    steps.push(`${name}1`);
    await undefined;
    steps.push(`${name}2`);
  }
  await Promise.all(["a", "b"].map((name) => new Promise((done) => setImmediate(() => done(walk(name))))));
  expect(steps).toEqual(["a1", "b1", "a2", "b2"]);
});

test("one that has gone on takes no more members", async () => {
  const first = joinCohort();
  await first;
  expect(joinCohort()).not.toBe(first);
});
