// These wait for the service's own clocks, so each has its own process and they run side by side.
import Sqlite from "better-sqlite3";
import { runCli } from "../support/cli.js";
import { until } from "../support/until.js";
import { newAddress, startWorld } from "../support/world.js";
import { newStore, on, onSend, refusal, withLogs } from "./rig.js";

let world, live;
beforeAll(async () => {
  world = await startWorld();
  live = await startWorld();
  world.id = await world.offer();
  await world.claim(await world.offer(world.runningConfig({ organization: 1 })), newAddress());
  world.keepMining(500);
});
afterAll(() => Promise.all([world.stop(), live.stop()]));

/** A service that serves no one here. It is ready, or with `meddle` is behind that from the start. */
async function startNode({ env, meddle } = {}) {
  const node = { meddle, store: newStore() };
  const provider = await world.provider((call, forward) => node.meddle?.(call, forward));
  node.service = await world.start({
    ...{ ORACLE_RPC_URL: `${provider.url}/v2/key-in-the-path`, ORACLE_DATABASE_URL: node.store },
    ...{ ORACLE_ORGANIZATIONS: "7", ORACLE_POLL_INTERVAL: "500ms", ...env },
  });
  node.ready = () => until("it is ready", async () => (await node.service.get("/ready")).status === 200);
  node.says = (reason) =>
    until(`/ready says ${reason}`, async () => {
      const { status, json } = await node.service.get("/ready");
      await new Promise((resolve) => setTimeout(resolve, 200));
      return status === 503 && reason.test(json.reasons.join());
    });
  node.recovers = () => ((node.meddle = undefined), node.ready());
  if (!meddle) await node.ready();
  return node;
}

test.concurrent("is alive but not ready while the chain is out of reach, and shows no provider's key", async () => {
  const node = await startNode();
  node.meddle = () => refusal("key-in-the-path is unavailable");
  await node.says(/out of reach/);
  expect((await node.service.get("/health")).status).toBe(200);
  const { text } = await node.service.get("/metrics");
  expect(text).toMatch(/^oracle_ready 0$/m);
  const { code, stdout } = await runCli(["status", "--url", node.service.url]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^Not ready:\n.*out of reach/)]);
  expect(stdout + text + node.service.stdout).not.toContain("key-in-the-path");
  await node.recovers();
});

test.concurrent("says that the watcher lags, and why, when heads arrive and logs are refused", async () => {
  const node = await startNode({ meddle: on("eth_getLogs", () => refusal("limit exceeded", -32005)) });
  await node.says(/watcher lags.*switched off/);
  await node.recovers();
});

test.concurrent("says that no provider shows a request that the contract has counted", async () => {
  const node = await startNode({ meddle: withLogs(() => []) });
  await node.says(/no provider shows the logs of \d requests/);
  await node.recovers();
});

test.concurrent("says that the wallet is empty before any request needs it", async () => {
  const key = await world.chain.wallet();
  const node = await startNode({ env: { ORACLE_SENDER_KEYS: key.privateKey } });
  await world.chain.rpc("anvil_setBalance", key.address, "0x1");
  await node.says(/cannot pay for gas/);
  await world.chain.rpc("anvil_setBalance", key.address, "0xffffffffffffffffff");
  await node.ready();
});

test.concurrent(
  "says that the store is locked, then that its transactions are refused, and loses no verdict",
  async () => {
    const node = await startNode({ env: { ORACLE_ORGANIZATIONS: "0" } });
    const claimer = newAddress();
    const other = new Sqlite(node.store);
    world.answer = () => (other.exec("begin immediate"), { json: { km: 120 } });
    node.meddle = onSend(() => refusal("the sender is on a list"));
    await world.claim(world.id, claimer);
    await node.says(/store cannot be written.*locked/);
    other.close();
    await node.says(/no provider takes the transactions/);
    await node.recovers();
    expect(await world.payments(world.id, 1)).toEqual([claimer]);
    expect(world.api.calls).toHaveLength(1);
  },
);

test.concurrent("makes at most two calls a block while it is idle", async () => {
  await live.chain.rpc("evm_setIntervalMining", 2);
  const provider = await live.provider();
  const service = await live.start({ ORACLE_RPC_URL: provider.url, ORACLE_POLL_INTERVAL: undefined });
  await until("it is ready", async () => (await service.get("/ready")).status === 200);
  async function callsAfter(blocks) {
    const last = (await live.chain.provider.getBlockNumber()) + blocks;
    await until("blocks have passed", async () => (await live.chain.provider.getBlockNumber()) >= last);
    return provider.calls.length;
  }
  const before = await callsAfter(4);
  expect((await callsAfter(12)) - before).toBeLessThanOrEqual(2 * 12);
});
