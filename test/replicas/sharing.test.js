import { POSTGRES_PASSWORD } from "../support/postgres.js";
import { until } from "../support/until.js";
import { newAddresses } from "../support/world.js";
import { logged, startCluster } from "./rig.js";

let world, replicas;
let paid = [];
beforeAll(async () => {
  world = await startCluster();
  replicas = await Promise.all([1, 2, 3].map(world.startReplica));
});
afterAll(() => world?.stop());

/** Makes claims, does `meanwhile` when every replica waits for the API, and sees each claim judged and paid once. */
async function claimDuring(meanwhile) {
  const claimers = newAddresses(20);
  world.stall();
  await world.claimAll(world.id, claimers);
  await world.called(paid.length + 4 * replicas.length);
  await meanwhile();
  world.resume();
  paid = [...paid, ...claimers].sort();
  expect(await world.payments(world.id, paid.length)).toEqual(paid);
  expect(world.api.calls).toHaveLength(paid.length);
}

test("replicas that start together share the judging, and each is ready", async () => {
  await claimDuring(() => expect(world.api.calls).toHaveLength(12));
  for (const replica of replicas) {
    await until("it has judged", () => logged(replica, "judged").length >= 4);
    await until("it is ready", async () => (await replica.get("/ready")).status === 200);
  }
});

test("they ride out a crash of PostgreSQL, keep the verdicts reached meanwhile, and show no password", async () => {
  async function whileDown() {
    world.resume();
    expect((await replicas[0].get("/health")).status).toBe(200);
    await until("it is not ready", async () => (await replicas[0].get("/ready")).status === 503);
  }
  await claimDuring(() => world.postgres.restart({ crash: true, whileDown }));
  expect(replicas.map(({ ended }) => ended)).toEqual([false, false, false]);
  expect(replicas.map(({ stdout, stderr }) => stdout + stderr).join()).not.toContain(POSTGRES_PASSWORD);
});

test("those that stop give up their leases, and the last goes on alone", async () => {
  const leaving = replicas.splice(0, 2);
  expect(await Promise.all(leaving.map((replica) => replica.stop("SIGTERM")))).toEqual([0, 0]);
  expect(await world.query("select from leases where role like 'judge:%' offset 1")).toEqual([]);
  await claimDuring(() => {});
});
