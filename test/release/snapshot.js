// Keeps what this release promises, in a folder named after its version. Run it once, when the release is made.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { AbiCoder, getBytes } from "ethers";
import { readConfigFile } from "#src/configs/parse.js";
import { loadValidators } from "#src/plugins/load.js";
import { createApi } from "#src/sdk/client/index.js";
import { backUp } from "#src/store/backup.js";
import { VERSION } from "#src/version.js";
import { until } from "../support/until.js";
import { newAddresses, startWorld } from "../support/world.js";
import { readSurface } from "./surface.js";

const folder = `test/fixtures/releases/${VERSION}`;
if (existsSync(folder))
  throw new Error(`${folder} exists, and what was released never changes. Raise the version first.`);

const CONFIG = `organization: 0
title: Say the word
validator: script
input:
  - { name: word, type: string }
options:
  source: |
    return input.word === secrets.WORD ? pass() : fail("that is not the word");
`;
const said = (word) => AbiCoder.defaultAbiCoder().encode(["string"], [word]);

const world = await startWorld();
try {
  const service = await world.start();
  const api = createApi({ url: service.url });
  await api.signIn(world.admins[0]);
  const { configHash } = await api.registerConfig(CONFIG, { WORD: "sesame" });
  const { token } = await api.createToken(0, { name: "kept" });
  const id = await world.challenge(configHash);
  const [passed, failed, waiting] = newAddresses(3);

  async function claim(claimer, word, state) {
    const { requestId } = await world.claim(id, claimer, said(word));
    const path = `/v1/requests/${requestId}`;
    await until(`it is ${state}`, async () => (await service.get(path)).json.state === state);
    return `/v1/organizations/0/requests/${requestId}`;
  }
  const paths = [await claim(passed, "sesame", "settled"), await claim(failed, "barley", "settled")];
  // With an empty wallet, this one stays a signed transaction that was never mined.
  await world.chain.rpc("anvil_setBalance", world.keys[0].address, "0x0");
  await claim(waiting, "sesame", "batched");
  await until("its transaction is stored", () => service.stdout.includes("insufficient-funds"));

  const replies = {};
  for (const path of [...paths, `/v1/organizations/0/configs/${configHash}`, "/v1/organizations/0/secrets"]) {
    replies[path] = (await service.get(path, { headers: { authorization: `Bearer ${token}` } })).json;
  }
  const surface = await readSurface(service);
  await service.stop("SIGTERM");

  mkdirSync(folder, { recursive: true });
  const { ORACLE_DATABASE_URL, ORACLE_ADDRESS, ORACLE_PRIVATE_KEY, ORACLE_SECRETS_KEY } = world.env();
  backUp(ORACLE_DATABASE_URL, `${ORACLE_DATABASE_URL}.copy`);
  writeFileSync(`${folder}/store.db.gz`, gzipSync(readFileSync(`${ORACLE_DATABASE_URL}.copy`)));
  writeFileSync(`${folder}/chain.json.gz`, getBytes(await world.chain.rpc("anvil_dumpState")));
  writeFileSync(`${folder}/surface.txt`, `${surface.join("\n")}\n`);

  cpSync("config/examples", `${folder}/configs`, { recursive: true });
  const validators = await loadValidators();
  const files = readdirSync(`${folder}/configs`, { recursive: true }).filter((file) => file.endsWith(".yaml"));
  const hashes = Object.fromEntries(
    files.sort().map((file) => [file, readConfigFile(`${folder}/configs/${file}`, validators).hash]),
  );
  // The keys and the token are of this throw-away chain and store alone.
  const env = { ORACLE_ADDRESS, ORACLE_PRIVATE_KEY, ORACLE_SECRETS_KEY };
  const { timestamp } = await world.chain.provider.getBlock("latest");
  const facts = { env, token, timestamp, validationId: id, passingInput: said("sesame"), waiting, replies, hashes };
  writeFileSync(`${folder}/facts.json`, `${JSON.stringify(facts, null, 2)}\n`);
} finally {
  await world.stop();
}
