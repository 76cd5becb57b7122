import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { hexlify, toQuantity, Wallet } from "ethers";
import { readConfigFile } from "#src/configs/parse.js";
import { loadValidators } from "#src/plugins/load.js";
import { createClient } from "#src/sdk/client/index.js";
import { openDatabase } from "#src/store/open.js";
import { startChain } from "../support/chain.js";
import { tempFile } from "../support/files.js";
import { startWorld } from "../support/world.js";
import { readSurface } from "./surface.js";

async function schemaOf(bytes) {
  const db = await openDatabase(tempFile("oracle.db", bytes));
  const statements = db.sql.selectFrom("sqlite_schema").select(["name", "sql"]).orderBy("name");
  return statements.execute().finally(() => db.close());
}

describe.each(readdirSync("test/fixtures/releases"))("what release %s promised", (version) => {
  const folder = `test/fixtures/releases/${version}`;
  const facts = JSON.parse(readFileSync(`${folder}/facts.json`, "utf8"));
  const store = gunzipSync(readFileSync(`${folder}/store.db.gz`));
  let world, chain, service, client;

  beforeAll(async () => {
    // The world only runs the service. The chain is the release's own, at the release's time.
    [world, chain] = await Promise.all([startWorld(), startChain(["--timestamp", `${facts.timestamp}`])]);
    world.onStop(chain.stop);
    await chain.rpc("anvil_loadState", hexlify(readFileSync(`${folder}/chain.json.gz`)));
    await chain.rpc("anvil_setBalance", new Wallet(facts.env.ORACLE_PRIVATE_KEY).address, toQuantity(10n ** 20n));
    client = createClient({ runner: await chain.wallet(), oracle: facts.env.ORACLE_ADDRESS });
    service = await world.start({
      ...facts.env,
      ORACLE_RPC_URL: chain.url,
      ORACLE_DATABASE_URL: tempFile("oracle.db", store),
      ORACLE_KEEP_FOR: "36500d",
    });
  });
  afterAll(() => world.stop());

  test("every export, command, flag, setting, route, metric, option and ABI entry is still there", async () => {
    const now = new Set(await readSurface(service));
    const released = readFileSync(`${folder}/surface.txt`, "utf8").trim().split("\n");
    expect(released.filter((line) => !now.has(line))).toEqual([]);
  });

  test("its configs are valid, and keep their hashes", async () => {
    const validators = await loadValidators();
    const hashes = Object.keys(facts.hashes).map((file) => [
      file,
      readConfigFile(`${folder}/configs/${file}`, validators).hash,
    ]);
    expect(Object.fromEntries(hashes)).toEqual(facts.hashes);
  });

  test("its store gives the same requests, evidence, config and secrets, to the same token", async () => {
    for (const [path, reply] of Object.entries(facts.replies)) {
      expect((await service.get(path, { headers: { authorization: `Bearer ${facts.token}` } })).json).toMatchObject(
        reply,
      );
    }
  });

  test("its store migrates to a new store's schema, so no migration of its has been edited", async () => {
    expect(await schemaOf(store)).toEqual(await schemaOf(""));
  });

  test("a result that it left unsent is paid", async () => {
    const result = await client.waitForResult(
      { validationId: facts.validationId, claimer: facts.waiting },
      { pollMs: 50 },
    );
    expect(result).toEqual({ outcome: "pass", delivered: true });
  });

  test("its contracts, registered config and secret serve a new claim", async () => {
    const claim = await client.claim({ validationId: facts.validationId, input: facts.passingInput });
    expect(await client.waitForResult(claim, { pollMs: 50 })).toEqual({ outcome: "pass", delivered: true });
  });
});
