import { signedIn, UNLIMITED } from "../support/api.js";
import { runCli } from "../support/cli.js";
import { tempFile } from "../support/files.js";
import { newAddress, startWorld } from "../support/world.js";

let world, one, other, file, secrets;

beforeAll(async () => {
  world = await startWorld();
  [one, other] = await Promise.all([
    world.start(UNLIMITED),
    world.start({ ORACLE_DATABASE_URL: tempFile("other.db", ""), ORACLE_ORGANIZATIONS: "1" }),
  ]);
  file = tempFile("run.json", JSON.stringify(world.runningConfig({ headers: { key: "{{secrets.API_KEY}}" } })));
  secrets = tempFile("secrets.env", "API_KEY=the-api-key\nUNRELATED=keep-at-home\n");
});
afterAll(() => world.stop());

const asAdmin = (args, env = { ORG_PRIVATE_KEY: world.admins[0].privateKey }) => runCli([...args, "--json"], { env });
const ofOrganization = (args, env) => asAdmin([...args, "--organization", "0", "--url", one.url], env);

test("registers a config with only the secrets that it uses, and prints what `hash` does", async () => {
  const [registered, hashed] = await Promise.all([
    asAdmin(["register", file, "--url", one.url, "--secrets", secrets]),
    asAdmin(["hash", file]),
  ]);
  expect(registered).toMatchObject({ code: 0, json: hashed.json, stderr: "" });
  expect((await ofOrganization(["secrets", "list"])).json).toMatchObject([{ name: "API_KEY", hosts: ["127.0.0.1"] }]);
});

test("tells of each node when only some take it", async () => {
  const { code, stderr } = await asAdmin(["register", file, "--url", `${one.url},${other.url}/v1/`, "--url", one.url]);
  expect(code).toBe(3);
  expect(stderr).toContain(`Done at 1 of 2 nodes.\n  ${one.url}  done\n  ${other.url}  This oracle does not serve`);
});

test("names the line of a mistake, and sends nothing of a file that is no config", async () => {
  const wrong = tempFile("wrong.yaml", "organization: 0\nvalidator: htp\n");
  const [mistake, swapped] = await Promise.all([
    asAdmin(["register", wrong, "--url", one.url]),
    asAdmin(["register", secrets, "--url", world.api.url]),
  ]);
  expect(mistake).toMatchObject({ code: 3, stderr: expect.stringContaining(`${wrong}:2  validator`) });
  expect(swapped).toMatchObject({ code: 3, stderr: expect.stringContaining("is not a config") });
  expect(world.api.calls).toEqual([]);
});

test("a script sets a secret with a token, until that is revoked", async () => {
  const { id, token } = (await ofOrganization(["token", "create", "ci"])).json;
  const set = ["secrets", "set", "UNRELATED", "--secrets", secrets, "--hosts", "none"];
  expect((await ofOrganization(set, { ORG_API_TOKEN: token })).json).toMatchObject({ name: "UNRELATED", hosts: [] });
  await ofOrganization(["token", "revoke", id]);
  const refused = await ofOrganization(["secrets", "delete", "UNRELATED"], { ORG_API_TOKEN: token });
  expect(refused).toMatchObject({ code: 3, stderr: expect.stringContaining("revoked") });
});

test("the service does not start with another key until the secrets are rotated to it", async () => {
  await one.stop("SIGTERM");
  const rotated = { ORACLE_SECRETS_KEY: "cd".repeat(32) };
  const refused = world.spawn(rotated);
  expect(await refused.exit).toBe(3);
  expect(refused.stderr).toContain("ORACLE_SECRETS_KEY is not the key");

  const env = { ...world.env(), ...rotated, ORACLE_OLD_SECRETS_KEYS: world.env().ORACLE_SECRETS_KEY };
  const { json } = await runCli(["secrets", "rotate-key", "--json"], { env });
  expect(json).toEqual({ rotated: 2, dropped: [] });
  const admin = await signedIn(await world.start(rotated), world.admins[0]);
  await admin.dryRun({ configHash: (await admin.listConfigs(0)).items[0].configHash, claimer: newAddress() });
  expect(world.api.calls.at(-1).headers.key).toBe("the-api-key");
});
