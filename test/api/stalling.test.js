import { existsSync } from "node:fs";
import { join } from "node:path";
import { createApi } from "#src/sdk/client/index.js";
import { holdRepliesToOpenApi, refusal, signedIn, UNLIMITED } from "../support/api.js";
import { CONFIG } from "../support/contracts.js";
import { tempFile, tempFolder } from "../support/files.js";
import { until } from "../support/until.js";
import { newAddress, startWorld } from "../support/world.js";

// Its lint holds its thread until the test lets it go, as a config that is slow to read does.
const PLUGIN = `import { existsSync, writeFileSync } from "node:fs";
export default {
  name: "slow",
  description: process.env.SLOW_DESCRIPTION ?? "",
  options: { type: "object", properties: { folder: { type: "string" } } },
  lint({ folder }) {
    if (!folder) return [];
    writeFileSync(folder + "/entered", "");
    while (!existsSync(folder + "/released")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    return [];
  },
  judge() {},
};`;

let world, service, stranger;
holdRepliesToOpenApi();

beforeAll(async () => {
  world = await startWorld({ plugins: [tempFile("slow.mjs", PLUGIN)] });
  service = await world.start({ ...UNLIMITED, ORACLE_TRUSTED_PROXIES: "1", SLOW_DESCRIPTION: "Be slow" });
  stranger = await signedIn(service, await world.chain.wallet());
});
afterAll(() => world.stop());

const configOf = (options) => JSON.stringify({ organization: 0, validator: "slow", options });

/** Runs `meanwhile` while the service is reading the config that `send` gave it. */
async function whileReading(send, meanwhile) {
  const folder = tempFolder();
  const reply = refusal(send(configOf({ folder })));
  await until("the config is being read", () => existsSync(join(folder, "entered")));
  await meanwhile().finally(() => tempFile("released", "", folder));
  return reply;
}

test.each([
  ["validating", (config) => stranger.validateConfig(config), /not refused/],
  ["registering", (config) => stranger.registerConfig(config), /^403/],
  ["a dry run", (config) => stranger.dryRun({ config, claimer: newAddress() }), /^403/],
])("a stranger's slow config does not stop the service, in %s", async (_, send, expected) => {
  const isAlive = async () =>
    expect((await service.get("/health", { signal: AbortSignal.timeout(20_000) })).status).toBe(200);
  expect(await whileReading(send, isAlive)).toMatch(expected);
});

test("one caller's configs wait for each other, only so many, and hold up no other caller's", async () => {
  const validateFrom = (ip) =>
    service.get("/v1/configs/validate", {
      method: "POST",
      headers: { "content-type": "application/json", "x-forwarded-for": ip },
      body: configOf({}),
    });
  let queued;
  await whileReading(stranger.validateConfig, async () => {
    queued = Array.from({ length: 16 }, () => refusal(stranger.validateConfig(configOf({}))));
    expect(await Promise.race(queued)).toMatch(/^429.*16 configs/);
    expect((await validateFrom("192.0.2.1")).json).toMatchObject({ valid: true, description: "Be slow" });
  });
  expect((await Promise.all(queued)).filter((reply) => reply === "it was not refused")).toHaveLength(15);
});

test("does not decode a megabyte that a challenge's token gives as its symbol", async () => {
  const id = await world.challenge(CONFIG);
  // It answers every call with a string of 2^20 bytes.
  await world.chain.rpc("anvil_setCode", world.token.target, "0x602060005262100000602052621000406000f3");
  expect((await createApi(service).getInstance(id)).challenge).toMatchObject({ symbol: null, places: 1000 });
});
