import { toBeHex } from "ethers";
import { createRpc } from "#src/chain/rpc.js";
import { createLog } from "#src/log.js";
import { createOutbound } from "#src/outbound/outbound.js";
import { createSecretStore } from "#src/secrets/secret-store.js";
import { admit } from "#src/store/admission.js";
import { listMessages, pruneMessages } from "#src/store/messages.js";
import { settle } from "#src/store/news.js";
import { rewind } from "#src/store/rewind.js";
import { saveWebhook } from "#src/store/webhooks.js";
import { laneOf, newSecret, SECRET_NAME } from "#src/webhooks/message.js";
import { startWebhooks } from "#src/webhooks/sender.js";
import { startChain } from "../support/chain.js";
import { startServer } from "../support/server.js";
import { insertRows, onBothStores, requestRow } from "../support/stores.js";
import { until } from "../support/until.js";

const ANSWERS = {
  "/slow": "hang",
  "/down": { status: 503 },
  "/gone": { status: 410 },
  "/moved": { status: 301, headers: { location: "/ok" } },
};

onBothStores((store) => {
  let receiver, secrets, stops;
  beforeEach(async () => {
    receiver = await startServer(({ url }) => ANSWERS[url] ?? { status: 204 });
    stops = [receiver.stop];
    secrets = createSecretStore({ db: store(), settings: { secretsKey: "11".repeat(32), oldSecretsKeys: [] } });
    await insertRows(store(), "requests", [requestRow(1), requestRow(2), requestRow(3, { lane: "1" })]);
  });
  // Inside each test, since the store is closed before an `afterEach` of this block would run.
  const sending = (name, body) =>
    test(name, async () => {
      try {
        await body();
      } finally {
        while (stops.length > 0) await stops.pop()();
      }
    });

  function start({ allowHosts = ["127.0.0.1"], ...more } = {}) {
    const outbound = createOutbound({ allowHosts, callsPerHost: 64 });
    const sender = startWebhooks({
      db: store(),
      outbound,
      secrets,
      log: createLog("silent"),
      confirmations: 0,
      ...more,
    });
    stops.push(outbound.close, sender.stop);
    return sender;
  }
  const hook = (id, more) =>
    store().write(async (sql) => {
      const since = { sinceBlock: 0, sinceTime: 0, createdBy: "0x", createdMs: 1 };
      await saveWebhook(sql, { id, organization: "0", url: `${receiver.url}/${id}`, ...since, ...more });
      await secrets.put(sql, laneOf(id), new Map([[SECRET_NAME, { value: newSecret(), hosts: [] }]]), "0x");
    });
  const settled = (sequence, outcome = "pass", blockNumber = 20) =>
    store().write(
      (sql) =>
        settle(sql, [
          {
            requestId: toBeHex(sequence, 32),
            outcome,
            deliveryFailure: null,
            blockNumber,
            transactionHash: toBeHex(2, 32),
          },
        ]),
      { wake: ["ended"] },
    );
  const reorg = () => rewind(store(), { ordinal: 1, blockNumber: 15, blockHash: toBeHex(15, 32), tallies: {} });
  const messages = (id) => listMessages(store(), id, Number.MAX_SAFE_INTEGER, 10);
  const tried = (id) =>
    until("every message was tried", async () => {
      const all = await messages(id);
      return all.every(({ attempts }) => attempts > 0) && all;
    });
  const told = () =>
    receiver.calls
      .map(({ body }) => JSON.parse(body))
      .map(({ type, data }) => `${type} ${data.outcome}`)
      .sort();

  sending("tells of what ended while no sender ran, and only its own organization", async () => {
    await hook("ok");
    await Promise.all([settled(1), settled(3, "fail"), admit(store(), [{ id: 2, standing: "expired" }], 21)]);
    start();
    await tried("ok");
    expect(told()).toEqual(["request.expired null", "request.settled pass"]);
    await pruneMessages(store(), Date.now() + 1000);
    expect(await messages("ok")).toEqual([]);
  });

  sending("does not tell of the history that a rebuilt store reads again", async () => {
    await hook("later-block", { sinceBlock: 25 });
    await hook("later-time", { sinceTime: 5000 });
    await Promise.all([settled(1), admit(store(), [{ id: 2, standing: "expired" }], 30)]);
    expect(await messages("later-block")).toMatchObject([{ ending: "expired" }]);
    expect(await messages("later-time")).toEqual([]);
  });

  sending("does not tell of what a reorg undid, tells once it holds again, and not twice", async () => {
    await hook("ok");
    await settled(1);
    await reorg();
    start();
    expect(await tried("ok")).toMatchObject([{ state: "abandoned" }]);
    await settled(1);
    expect(await tried("ok")).toMatchObject([{ state: "delivered" }]);
    for (const outcome of ["pass", "error"]) await reorg().then(() => settled(1, outcome));
    await tried("ok");
    expect(told()).toEqual(["request.settled error", "request.settled pass"]);
  });

  sending("waits for confirmations", async () => {
    const chain = await startChain();
    const rpc = createRpc({ urls: [chain.url], timeoutMs: 30_000 });
    stops.push(chain.stop, () => rpc.close());
    await hook("ok");
    await settled(1, "pass", 1);
    await chain.rpc("anvil_mine", 2);
    const [{ dueMs }] = await messages("ok");
    start({ rpc, confirmations: 2 });
    await until("it was put off", async () => (await messages("ok"))[0].dueMs > dueMs);
    expect(told()).toEqual([]);
    await chain.rpc("evm_mine");
    expect(await tried("ok")).toMatchObject([{ state: "delivered", attempts: 1 }]);
  });

  sending("a receiver that hangs holds up no other, and only a 2xx is a delivery", async () => {
    for (const id of ["slow", "down", "gone", "moved"]) await hook(id);
    const sender = start();
    await settled(1);
    expect(await tried("down")).toMatchObject([{ state: "pending", failure: expect.stringContaining("503") }]);
    expect(await tried("moved")).toMatchObject([{ state: "pending", failure: expect.stringContaining("301") }]);
    expect(await tried("gone")).toMatchObject([{ state: "abandoned" }]);
    await sender.stop();
    expect(await messages("slow")).toMatchObject([{ state: "pending" }]);
  });

  sending("goes through the outbound guard", async () => {
    await hook("ok");
    await settled(1);
    start({ allowHosts: [] });
    expect(await tried("ok")).toMatchObject([{ failure: expect.stringContaining("ORACLE_ALLOW_HOSTS") }]);
    expect(receiver.calls).toEqual([]);
  });
});
