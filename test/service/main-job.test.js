import { tempFile } from "../support/files.js";
import { until } from "../support/until.js";
import { newAddress, newAddresses, startWorld } from "../support/world.js";

let world, service, id, early;
const distances = {};
const callsFor = (claimer) => world.api.calls.filter(({ url }) => url.endsWith(claimer));
const settled = (requestId) =>
  until("the service knows the result", async () => {
    const { json } = await service.get(`/v1/requests/${requestId}`);
    return json.state === "settled" && json;
  });

beforeAll(async () => {
  world = await startWorld();
  world.answer = ({ url }) => ({ json: { km: distances[url.split("/").pop()] ?? 120 } });
  id = await world.offer();
  early = newAddress();
  await world.claim(id, early);
  service = await world.start();
});
afterAll(() => world.stop());

test("answers a claim that was made before its first start", async () => {
  expect(await world.payments(id, 1)).toEqual([early]);
});

test("is alive and ready", async () => {
  expect((await service.get("/health")).status).toBe(200);
  await until("it is ready", async () => (await service.get("/ready")).status === 200);
});

test("pays a claimer who meets the rule, after one call that carries the request's id", async () => {
  const claimer = newAddress();
  const { requestId } = await world.claim(id, claimer);
  expect(await settled(requestId)).toMatchObject({ outcome: "pass" });
  expect(await world.paid(id)).toContain(claimer);
  expect(callsFor(claimer).map(({ headers }) => headers["idempotency-key"])).toEqual([requestId]);
  await until("the log names the request", () => service.logs().some((line) => line.requestId === requestId));
});

test("fails a claimer who does not, says why, and judges their next try afresh", async () => {
  const claimer = newAddress();
  distances[claimer] = 3;
  const { requestId } = await world.claim(id, claimer);
  expect(await settled(requestId)).toMatchObject({ outcome: "fail", reason: expect.stringContaining("km") });
  distances[claimer] = 101;
  await world.claim(id, claimer);
  await world.reaches(id, claimer, "SUCCESS");
});

test("settles a burst in few transactions, and pays each claimer once", async () => {
  const burst = await world.offer();
  const claimers = newAddresses(120);
  const before = await world.chain.provider.getTransactionCount(world.keys[0]);
  await world.claimAll(burst, claimers);
  expect(await world.payments(burst, 120)).toEqual(claimers.sort());
  expect((await world.chain.provider.getTransactionCount(world.keys[0])) - before).toBeLessThan(40);
});

test("never runs one organization's config for another's instance", async () => {
  const borrowed = await world.challenge(world.addConfig(world.runningConfig()), { organization: 1 });
  const claimer = newAddress();
  const { requestId } = await world.claim(borrowed, claimer);
  expect(await settled(requestId)).toMatchObject({ outcome: "error", reason: expect.stringContaining("organization") });
  expect(callsFor(claimer)).toEqual([]);
});

test("fails a request that was made before the challenge began, without asking the API", async () => {
  const { timestamp } = await world.chain.provider.getBlock("latest");
  const later = await world.offer(undefined, { start: timestamp + 3600 });
  const claimer = newAddress();
  const { requestId } = await world.claim(later, claimer);
  expect(await settled(requestId)).toMatchObject({ outcome: "fail", reason: expect.stringContaining("before") });
  expect(callsFor(claimer)).toEqual([]);
});

test("waits for a config that is saved after the claim, and uses its organization's secret", async () => {
  const config = world.runningConfig({ headers: { "x-api-key": "{{secrets.API_KEY}}" } });
  const { parseConfig } = await import("#src/configs/parse.js");
  const validators = await (await import("#src/plugins/load.js")).loadValidators();
  const waiting = await world.challenge(parseConfig(JSON.stringify(config), { name: "c", validators }).hash);
  const claimer = newAddress();
  const { requestId } = await world.claim(waiting, claimer);
  await until("it has tried", async () =>
    /not registered/.test((await service.get(`/v1/requests/${requestId}`)).json.reason),
  );
  tempFile("0.env", "API_KEY=only-for-this-api\n", world.folders.secrets);
  world.addConfig(config);
  await world.reaches(waiting, claimer, "SUCCESS");
  expect(callsFor(claimer)[0].headers["x-api-key"]).toBe("only-for-this-api");
});

test("finishes the claim under way on SIGTERM, exits 0, and never printed a key or a secret", async () => {
  const claimer = newAddress();
  world.answer = () => ({ json: { km: 120 }, delayMs: 300 });
  await world.claim(id, claimer);
  await until("the API is asked", () => callsFor(claimer).length > 0);
  expect(await service.stop("SIGTERM")).toBe(0);
  await world.reaches(id, claimer, "SUCCESS");
  expect(service.stdout + service.stderr).not.toMatch(
    new RegExp(`${world.keys[0].privateKey.slice(2)}|only-for-this-api`),
  );
});
