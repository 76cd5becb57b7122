import { startPostgres } from "../support/postgres.js";
import { startSimulation } from "./simulation.js";

let server, simulation;
beforeAll(async () => {
  server = await startPostgres();
  simulation = await startSimulation({ postgres: server.newDatabase });
});
afterAll(() => Promise.all([simulation.stop(), server.stop()]));

test.each([4, 5])(
  "two replicas give every request the rule's outcome and pay once, whatever seed %i draws",
  async (seed) => {
    const { failure, requests } = await simulation.run(seed);
    expect(failure).toBeUndefined();
    expect(requests).toBeGreaterThan(5);
  },
  600_000,
);
