import { createApi } from "#src/sdk/client/index.js";
import { holdRepliesToOpenApi, inState, refusal, signedIn, UNLIMITED } from "../support/api.js";
import { tempFile } from "../support/files.js";
import { until } from "../support/until.js";
import { newAddress, startWorld } from "../support/world.js";

let world, service, anyone, admin, stranger;
holdRepliesToOpenApi();

beforeAll(async () => {
  world = await startWorld();
  tempFile("0.env", "OPERATORS=from-the-folder\n", world.folders.secrets);
  world.answer = ({ headers }) => ({ json: { km: 120, echo: headers["x-api-key"] } });
  const env = { ORACLE_ALLOW_HOSTS: "127.0.0.1,localhost", ORACLE_ORGANIZATIONS: "0,1" };
  service = await world.start({ ...UNLIMITED, ...env });
  anyone = createApi(service);
  [admin, stranger] = await Promise.all(world.admins.map((wallet) => signedIn(service, wallet)));
});
afterAll(() => world.stop());

/** A config that sends a secret to the test's API, under one of its two names. */
function using(name, { host = "127.0.0.1", ...more } = {}) {
  const api = { url: world.api.url.replace("127.0.0.1", host) };
  return JSON.stringify(world.runningConfig({ api, headers: { "x-api-key": `{{secrets.${name}}}` }, ...more }));
}
const sentFor = (claimer) =>
  world.api.calls.filter(({ url }) => url.endsWith(claimer)).map(({ headers }) => headers["x-api-key"]);
const hostsOf = async (name) => (await admin.listSecrets(0)).items.find((secret) => secret.name === name)?.hosts;

async function tried(run, api = admin) {
  const claimer = newAddress();
  return { ...(await api.dryRun({ claimer, ...run })), sent: sentFor(claimer) };
}

test("tells where a config is wrong, or what it needs, and stores nothing", async () => {
  const { problems } = await anyone.validateConfig("organization: 0\nvalidator: http\noptions:\n  urll: x\n");
  expect(problems).toContainEqual(
    expect.objectContaining({ line: 4, column: 3, message: expect.stringContaining('"url"') }),
  );
  const valid = await anyone.validateConfig(using("UNSTORED"));
  expect(valid).toMatchObject({ valid: true, secrets: ["UNSTORED"], hosts: ["127.0.0.1"], validator: "http" });
  expect(await refusal(admin.getConfig(0, valid.configHash))).toMatch(/^404/);
});

test("judges by a registered config, and uses a replaced secret from the next claim on", async () => {
  const { configHash, warnings } = await admin.registerConfig(using("LIVE"), { LIVE: "first-value" });
  expect(warnings).toEqual([]);
  const id = await world.challenge(configHash);
  for (const value of ["first-value", "second-value"]) {
    const claimer = newAddress();
    await inState(service, (await world.claim(id, claimer)).requestId);
    expect(sentFor(claimer)).toEqual([value]);
    await admin.setSecret(0, "LIVE", { value: "second-value" });
  }
  expect(await refusal(admin.deleteConfig(0, configHash))).toMatch(/^409/);
});

test("gives a config back as it was written, in pages, and deletes one that is unused", async () => {
  const texts = [1, 2, 3].map(
    (n) => `# mine\norganization: 1\ntitle: Läuf ${n}\nvalidator: balance\noptions: { atLeast: 1 }\n`,
  );
  const hashes = [];
  for (const text of texts) hashes.unshift((await stranger.registerConfig(text)).configHash);
  const first = await stranger.listConfigs(1, { limit: 2 });
  const second = await stranger.listConfigs(1, { limit: 2, cursor: first.next });
  expect([...first.items, ...second.items].map(({ configHash }) => configHash)).toEqual(hashes);
  expect(second.next).toBeNull();
  expect((await stranger.getConfig(1, hashes[0])).config).toBe(texts[2]);
  await stranger.deleteConfig(1, hashes[0]);
  expect((await stranger.listConfigs(1)).items).toHaveLength(2);
});

test.each(["application/yaml", "application/json"])(
  "takes a config as the body itself, as %s, without rounding",
  async (type) => {
    const text = '{"organization": 0, "validator": "balance", "options": {"atLeast": 1.000000000000000001}}';
    const headers = { "content-type": type, authorization: `Bearer ${admin.session.token}` };
    const { json } = await service.get("/v1/configs", { method: "POST", headers, body: text });
    expect(json.description).toContain("1.000000000000000001");
  },
);

test("no organization reads or uses another's configs or secrets", async () => {
  const { configHash } = await admin.registerConfig(using("OURS"), { OURS: "only-ours" });
  const calls = [
    stranger.registerConfig(using("OURS"), { OURS: "theirs" }),
    stranger.getConfig(0, configHash),
    stranger.setSecret(0, "OURS", { value: "theirs" }),
    stranger.dryRun({ configHash, claimer: newAddress() }),
    stranger.dryRun({ config: using("OURS"), claimer: newAddress() }),
  ];
  for (const refused of await Promise.all(calls.map(refusal))) expect(refused).toMatch(/^403/);
  expect(await refusal(stranger.getConfig(1, configHash))).toMatch(/^404/);
  expect(await tried({ config: using("OURS", { organization: 1 }) }, stranger)).toMatchObject({
    outcome: "error",
    sent: [],
  });
  const borrowed = await world.challenge(configHash, { organization: 1 });
  expect(await anyone.getInstance(borrowed)).toMatchObject({ description: null, input: null });
});

test("a dry run has an id of its own, and hides a secret that is echoed", async () => {
  const { configHash } = await admin.registerConfig(using("DRY"), { DRY: "dry-run-value" });
  const [{ sent, ...first }, second] = [await tried({ configHash }), await tried({ configHash })];
  expect([first.outcome, sent]).toEqual(["pass", ["dry-run-value"]]);
  expect(JSON.stringify(first)).not.toContain("dry-run-value");
  expect(second.requestId).not.toBe(first.requestId);
});

test("a secret goes to a new host only once its value is given again", async () => {
  await admin.registerConfig(using("TIED"), { TIED: "tied-value" });
  const elsewhere = using("TIED", { host: "localhost" });
  expect((await admin.registerConfig(elsewhere)).warnings).toEqual([
    expect.stringContaining("not stored for localhost"),
  ]);
  expect(await tried({ config: elsewhere })).toMatchObject({ outcome: "error", sent: [] });
  expect(await refusal(admin.setSecret(0, "TIED", { hosts: ["localhost"] }))).toMatch(/^400.*value again/);

  await admin.registerConfig(elsewhere, { TIED: "tied-value" });
  expect(await hostsOf("TIED")).toEqual(["127.0.0.1", "localhost"]);
  await admin.setSecret(0, "TIED", { hosts: ["LOCALHOST"] });
  expect(await tried({ config: using("TIED") })).toMatchObject({ outcome: "error", sent: [] });
  expect(await tried({ config: elsewhere })).toMatchObject({ sent: ["tied-value"] });
});

test("a new value does not inherit the hosts of the old one, and says so", async () => {
  await admin.registerConfig(using("MOVED"), { MOVED: "old-value" });
  const { warnings } = await admin.registerConfig(using("MOVED", { host: "localhost" }), { MOVED: "new-value" });
  expect(warnings).toEqual([expect.stringContaining("not sent to 127.0.0.1")]);
  expect(await hostsOf("MOVED")).toEqual(["localhost"]);
});

test("secrets that come with a dry run are not stored", async () => {
  expect(await tried({ config: using("ONCE"), secrets: { ONCE: "once-value" } })).toMatchObject({
    sent: ["once-value"],
  });
  expect(await hostsOf("ONCE")).toBeUndefined();
});

test("the operator's secrets serve the folder's configs, and none that came through the API", async () => {
  const [claimer, other] = [newAddress(), newAddress()];
  await inState(service, (await world.claim(await world.offer(JSON.parse(using("OPERATORS"))), claimer)).requestId);
  expect(sentFor(claimer)).toEqual(["from-the-folder"]);
  expect(await tried({ config: using("OPERATORS") })).toMatchObject({ outcome: "error", sent: [] });
  const { configHash, warnings } = await admin.registerConfig(using("OPERATORS", { timeoutMs: 9999 }));
  expect(warnings).toEqual([expect.stringContaining("OPERATORS is not set")]);
  const { requestId } = await world.claim(await world.challenge(configHash), other);
  expect(await inState(service, requestId)).toMatchObject({ outcome: "error" });
  expect(sentFor(other)).toEqual([]);
});

test("stores nothing of a registration that is refused in part", async () => {
  const config = using("HUGE");
  expect(await refusal(admin.registerConfig(config, { HUGE: "x".repeat(17_000) }))).toMatch(/^400.*16 KB/);
  expect(await refusal(admin.registerConfig(config, { UNUSED: "x" }))).toMatch(/^400.*no secret named UNUSED/);
  expect(await refusal(admin.getConfig(0, (await anyone.validateConfig(config)).configHash))).toMatch(/^404/);
});

test("an organization that is not served can neither register nor dry-run", async () => {
  await world.chain.mined(world.organizations.connect(world.admins[0]).createOrganization("Unserved"));
  const config = using("KEY", { organization: 2 });
  expect(await refusal(admin.registerConfig(config))).toMatch(/^403.*does not serve/);
  expect(await refusal(tried({ config }))).toMatch(/^403.*does not serve/);
});

test("an organization has two dry runs at once, and holds up no other's", async () => {
  const { answer } = world;
  const [slow, before] = [newAddress(), world.api.calls.length];
  let release;
  const released = new Promise((resolve) => (release = resolve));
  world.answer = async (call) => (call.url.endsWith(slow) && (await released), answer(call));
  const run = { config: JSON.stringify(world.runningConfig()), claimer: slow };
  const running = [admin.dryRun(run), admin.dryRun(run)];
  await until("both are under way", () => world.api.calls.length === before + 2);
  expect(await refusal(admin.dryRun(run))).toMatch(/^429/);
  expect((await tried({ config: JSON.stringify(world.runningConfig({ organization: 1 })) }, stranger)).outcome).toBe(
    "pass",
  );
  release();
  await Promise.all(running);
  expect((await admin.dryRun(run)).outcome).toBe("pass");
});
