import { once } from "node:events";
import { WebSocket, WebSocketServer } from "ws";
import { getHead } from "#src/chain/reads.js";
import { until } from "../support/until.js";
import { failure, useRig } from "./rig.js";

const rig = useRig();

/** A WebSocket in front of the chain's, which can be cut or made deaf. */
async function startRelay() {
  const server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  await once(server, "listening");
  const cut = () => server.clients.forEach((client) => client.terminate());
  const relay = { url: `ws://127.0.0.1:${server.address().port}`, cut, logins: [], methods: [], pongs: 0, deaf: false };
  server.on("connection", (client, request) => {
    relay.logins.push(request.headers.authorization);
    const chain = new WebSocket(rig.chain.url.replace("http", "ws")).on("error", () => client.terminate());
    const opened = new Promise((resolve) => chain.once("open", resolve));
    chain.on("message", (data) => client.send(data.toString()));
    client.on("pong", () => relay.pongs++);
    client.on("close", () => chain.terminate());
    client.on("message", (data) => {
      relay.methods.push(JSON.parse(data).method);
      if (!relay.deaf) void opened.then(() => chain.send(data.toString()));
    });
  });
  rig.later(() => (cut(), new Promise((resolve) => server.close(resolve))));
  return relay;
}

test("calls share one connection, log in from the URL, and subscribe to nothing", async () => {
  const relay = await startRelay();
  await rig.chain.rpc("anvil_mine", "0x3");
  const rpc = rig.rpc([{ url: relay.url.replace("//", "//user:pass@") }]);
  const heads = await Promise.all([3, 1, 2].map((number) => getHead(rpc, number)));
  expect(heads.map(({ number }) => number)).toEqual([3, 1, 2]);
  expect(relay.logins).toEqual([`Basic ${btoa("user:pass")}`]);
  expect(relay.methods).not.toContain("eth_subscribe");
});

test("a call on a connection that is cut is an outage, and the next call connects again", async () => {
  const relay = await startRelay();
  const rpc = rig.rpc([relay]);
  await rpc.chainId();
  relay.deaf = true;
  const waiting = failure(getHead(rpc, 0));
  await until("the call has arrived", () => relay.methods.length === 2);
  relay.cut();
  expect((await waiting).kind).toBe("outage");
  relay.deaf = false;
  expect((await getHead(rpc, 0)).number).toBe(0);
});

test("each message is acknowledged at once, so that a server does not hold back its next", async () => {
  const relay = await startRelay();
  await getHead(rig.rpc([relay]), 0);
  await until("every reply has its pong", () => relay.pongs >= relay.methods.length, 10_000);
  expect(relay.pongs).toBe(relay.methods.length);
});

test("a call that gets no reply times out", async () => {
  const relay = Object.assign(await startRelay(), { deaf: true });
  await expect(getHead(rig.rpc([relay], { timeoutMs: 50 }))).rejects.toMatchObject({ kind: "outage" });
});

test("a server that refuses the upgrade is passed over", async () => {
  const { url } = await rig.provider();
  expect((await getHead(rig.rpc([{ url: url.replace("http", "ws") }, rig.chain]), 0)).number).toBe(0);
});

test("heads are announced while someone listens, also after the connection was lost", async () => {
  const relay = await startRelay();
  const rpc = rig.rpc([rig.chain, relay]);
  const heard = [];
  expect(rpc.announcesHeads).toBe(false);
  const stop = rpc.onHead((head) => heard.push(head));

  for (const connection of [1, 2]) {
    await until("it has subscribed", () => relay.logins.length === connection && rpc.announcesHeads);
    await rig.chain.rpc("anvil_mine", "0x1");
    await until("the head is announced", () => heard.length === connection);
    expect(heard.at(-1)).toEqual(await getHead(rpc));
    if (connection === 1) relay.cut();
    if (connection === 1) await until("the loss is noticed", () => !rpc.announcesHeads || relay.logins.length === 2);
  }
  stop();
  expect(rpc.announcesHeads).toBe(false);
});
