import { once } from "node:events";
import { connect, createServer } from "node:net";
import { toQuantity } from "ethers";
import { until } from "../support/until.js";
import { on, refusal, startRig, swallow, withLogs } from "./rig.js";

let rig, world, first;
beforeAll(async () => {
  rig = await startRig({ providers: 2, env: { ORACLE_REPRICE_AFTER: "200ms", ORACLE_RPC_TIMEOUT: "3s" } });
  ({ world, provider: first } = rig);
});
afterEach(() => rig.heal());
afterAll(() => world.stop());

test.each([
  ["never answers", () => "hang"],
  ["has used up its quota", () => ({ http: { status: 429, headers: { "retry-after": "600" } } })],
  ["leaves out every log", withLogs(() => [])],
  ["has logs switched off", on("eth_getLogs", () => refusal("limit exceeded", -32005))],
  ["swallows every transaction", swallow],
])("pays through the second provider when the first %s", async (_, meddle) => {
  // A new process, since the last one has learnt to avoid the first provider.
  await rig.start();
  await rig.ready();
  first.meddle = meddle;
  const stopMining = world.keepMining(300);
  await rig.paysOnce(await rig.ask()).finally(stopMining);
});

test("leaves a provider whose head is stuck", async () => {
  await rig.start();
  await rig.ready();
  const stuck = toQuantity(await rig.head());
  first.meddle = ({ params }, forward) =>
    forward({ params: params.map((param) => (param === "latest" ? stuck : param)) });
  await rig.paysOnce(await rig.ask());
});

test("misses nothing that happened while its WebSocket was closed", async () => {
  const sockets = new Set();
  let open = true;
  const relay = createServer((socket) => {
    if (!open) return void socket.destroy();
    const chain = connect(new URL(world.chain.url).port, "127.0.0.1");
    for (const end of [socket, chain]) sockets.add(end.on("error", () => {}));
    socket.pipe(chain).pipe(socket);
  }).listen(0, "127.0.0.1");
  const cut = () => sockets.forEach((socket) => socket.destroy());
  world.onStop(() => (cut(), relay.close()));
  await once(relay, "listening");
  await rig.start({ ORACLE_RPC_URL: `ws://127.0.0.1:${relay.address().port}` });
  await rig.paysOnce(await rig.ask());

  open = false;
  cut();
  const request = await rig.ask();
  await until("it has noticed", () => rig.service.stdout.includes("a provider failed"));
  open = true;
  await rig.paysOnce(request);
});
