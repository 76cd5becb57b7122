import { join } from "node:path";
import { Wallet } from "ethers";
import { tempFile, tempFolder } from "../support/files.js";
import { deployPlatform } from "../support/platform.js";
import { until } from "../support/until.js";
import { newAddress, startWorld } from "../support/world.js";

let world;
beforeAll(async () => (world = await startWorld()));
afterAll(() => world.stop());

const newStore = () => ({ ORACLE_DATABASE_URL: join(tempFolder(), "oracle.db") });

async function refusal(env) {
  const service = world.spawn({ ...newStore(), ...env });
  expect(await service.exit).toBe(3);
  return service.stderr;
}

test.each([
  [
    "no provider or address",
    () => ({ ORACLE_RPC_URL: "", ORACLE_ADDRESS: "" }),
    /Set ORACLE_RPC_URL[^]*Set ORACLE_ADDRESS/,
  ],
  [
    "a setting that cannot be read",
    () => ({ ORACLE_CONFIRMATIONS: "few" }),
    /ORACLE_CONFIRMATIONS must be a whole number/,
  ],
  ["a wrong chain", () => ({ ORACLE_CHAIN_ID: "8453" }), /serves chain 31337, not chain 8453.*ORACLE_RPC_URL/],
  ["no contract at the address", () => ({ ORACLE_ADDRESS: newAddress() }), /no contract at.*ORACLE_ADDRESS/],
  ["another contract at the address", () => ({ ORACLE_ADDRESS: world.token.target }), /not a ValidatorOracle/],
  [
    "a key that is not a signer",
    () => ({ ORACLE_PRIVATE_KEY: Wallet.createRandom().privateKey }),
    /not one of the contract's signers/,
  ],
  ["a port that is taken", () => ({ ORACLE_PORT: new URL(world.api.url).port }), /Set ORACLE_PORT to a free port/],
  [
    "a store that is not one",
    () => ({ ORACLE_DATABASE_URL: tempFile("oracle.db", "notes ".repeat(99)) }),
    /Cannot open the store/,
  ],
])("stops at once on %s, and names the fix", async (_, env, message) => {
  expect(await refusal(env())).toMatch(message);
});

test("wants to be told whom to serve on any chain but a dev chain", async () => {
  const live = await world.provider(({ method }) => (method === "eth_chainId" ? { result: "0x2105" } : undefined));
  expect(await refusal({ ORACLE_RPC_URL: live.url })).toMatch(/Set ORACLE_ORGANIZATIONS/);
});

test("refuses a second process on one SQLite file, and a store of another contract", async () => {
  const store = newStore();
  const first = await world.start(store);
  expect(await refusal(store)).toMatch(/Another process is using.*PostgreSQL/);
  await first.stop();
  const other = await deployPlatform(world.chain);
  const env = { ...store, ORACLE_ADDRESS: other.address, ORACLE_PRIVATE_KEY: other.keys[0].privateKey };
  expect(await refusal(env)).toMatch(`The store belongs to the contract ${world.address}`);
});

test("waits for a provider that is down at the start, without showing its key", async () => {
  let down = true;
  const provider = await world.provider(() => (down ? { http: { status: 502, body: "Bad Gateway" } } : undefined));
  const starting = world.start({ ...newStore(), ORACLE_RPC_URL: `${provider.url}/v2/the-providers-key` });
  const service = world.services.at(-1);
  await until("it says what is wrong", () => /out of reach.*ORACLE_RPC_URL/.test(service.stdout));
  down = false;
  await starting;
  await until("it is ready", async () => (await service.get("/ready")).status === 200);
  expect(service.stdout).not.toContain("the-providers-key");
});
