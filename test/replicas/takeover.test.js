import { until } from "../support/until.js";
import { newAddresses } from "../support/world.js";
import { logged, startCluster } from "./rig.js";

const worlds = [];
afterAll(() => Promise.all(worlds.map((world) => world.stop())));

/** Two replicas that both wait for the API. The first holds every role. */
async function startTwo() {
  const world = await startCluster();
  worlds.push(world);
  const claimers = newAddresses(12).sort();
  const first = await world.startReplica();
  world.stall();
  await world.claimAll(world.id, claimers);
  await world.called(4);
  const second = await world.startReplica();
  await world.called(8);
  return { world, claimers, first, second };
}

test.concurrent("a dead replica's work is taken over, and a living one keeps its slow attempts", async () => {
  const { world, claimers, first, second } = await startTwo();
  await first.stop("SIGKILL");
  await until("it is found gone", () => logged(second, "a replica is gone")[0]);
  expect(await world.query("select from turns")).toHaveLength(4);
  world.resume();
  expect(await world.payments(world.id, 12)).toEqual(claimers);
  expect(world.api.calls).toHaveLength(16);
});

test.concurrent("a paused replica is taken over, does no harm when it wakes, and works again", async () => {
  const { world, claimers, first, second } = await startTwo();
  const sent = () => world.chain.rpc("eth_getTransactionCount", world.keys[0].address, "latest");
  first.signal("SIGSTOP");
  world.resume();
  await world.payments(world.id, 12);
  const before = await sent();
  first.signal("SIGCONT");
  await until("it has found out", () => logged(first, "lost a role").some(({ role }) => role === "watch"));
  await until("it is ready again", async () => (await first.get("/ready")).status === 200);
  expect(await sent()).toBe(before);

  await second.stop("SIGTERM");
  const more = newAddresses(5);
  await world.claimAll(world.id, more);
  expect(await world.payments(world.id, 17)).toEqual([...claimers, ...more].sort());
});

test.concurrent("a replica that starts while PostgreSQL is down is alive, and says why it waits", async () => {
  const world = await startCluster();
  worlds.push(world);
  let starting, url;
  await world.postgres.restart({
    async whileDown() {
      starting = world.startReplica();
      ({ url } = await until("its port is open", () => logged(world.services[0], "waiting to start")[0]));
      expect((await fetch(`${url}/health`)).status).toBe(200);
      const ready = await fetch(`${url}/ready`);
      expect([ready.status, await ready.text()]).toEqual([503, expect.stringMatching(/the store is out of reach/)]);
    },
  });
  await starting;
  await until("it is ready", async () => (await fetch(`${url}/ready`)).status === 200);
});
