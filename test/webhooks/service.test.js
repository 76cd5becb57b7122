import { createHmac } from "node:crypto";
import { createApi } from "#src/sdk/client/index.js";
import { holdRepliesToOpenApi, refusal, signedIn, UNLIMITED } from "../support/api.js";
import { startPostgres } from "../support/postgres.js";
import { startServer } from "../support/server.js";
import { until } from "../support/until.js";
import { newAddress, startWorld } from "../support/world.js";

let world;
holdRepliesToOpenApi();
beforeAll(async () => (world = await startWorld()));
afterAll(() => world.stop());

test("a message, a session and a registered config outlive the process that was killed while it sent", async () => {
  const postgres = await startPostgres();
  const receiver = await startServer(() => (receiver.calls.length === 1 ? "hang" : { status: 204 }));
  for (const stop of [postgres.stop, receiver.stop]) world.onStop(stop);
  const env = { ...UNLIMITED, ORACLE_DATABASE_URL: await postgres.newDatabase() };
  const first = await world.start(env);
  const before = await signedIn(first, world.admins[0]);
  const { id, secret } = await before.createWebhook(0, { url: `${receiver.url}/hook` });
  const { configHash } = await before.registerConfig(JSON.stringify(world.runningConfig()));
  const { requestId } = await world.claim(await world.challenge(configHash), newAddress());
  await until("the receiver is called", () => receiver.calls.length === 1);
  await first.stop();

  const admin = createApi({ url: (await world.start(env)).url, token: before.session.token });
  await until("it is delivered", async () => (await admin.listWebhookMessages(0, id)).items[0].state === "delivered");
  const [cutOff, { headers, body }] = receiver.calls;
  expect(JSON.parse(body)).toMatchObject({ type: "request.settled", data: { requestId, outcome: "pass", paid: true } });
  expect(body).not.toContain("evidence");
  expect(headers["webhook-id"]).toBe(cutOff.headers["webhook-id"]);
  const hmac = createHmac("sha256", Buffer.from(secret.replace("whsec_", ""), "base64"));
  const signature = hmac.update(`${headers["webhook-id"]}.${headers["webhook-timestamp"]}.${body}`).digest("base64");
  expect(headers["webhook-signature"]).toBe(`v1,${signature}`);

  expect((await admin.listConfigs(0)).items).toMatchObject([{ configHash }]);
  expect(JSON.stringify([await admin.listWebhooks(0), await admin.listSecrets(0)])).not.toContain(secret);
  await admin.deleteWebhook(0, id);
  expect(await refusal(admin.listWebhookMessages(0, id))).toMatch(/^404/);
});
