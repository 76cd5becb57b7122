import { startSimulation } from "./simulation.js";

let simulation;
beforeAll(async () => (simulation = await startSimulation()));
afterAll(() => simulation.stop());

test.each([1, 2, 3])(
  "gives every request the rule's outcome and pays once, whatever seed %i draws",
  async (seed) => {
    const { failure, requests } = await simulation.run(seed);
    expect(failure).toBeUndefined();
    expect(requests).toBeGreaterThan(5);
  },
  600_000,
);
