import { parseEther } from "ethers";
import { startChain } from "../support/chain.js";
import { runCli } from "../support/cli.js";
import { CONFIG, DAY, newAddress } from "../support/contracts.js";
import { tempFile } from "../support/files.js";
import { cliOn, configText } from "../support/on-chain-cli.js";
import { deployPlatform } from "../support/platform.js";

let chain, platform, cli, config;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain);
  cli = cliOn(chain, platform, { ORG_PRIVATE_KEY: platform.admins[1] });
  config = tempFile("run.json", configText(1));
});
afterAll(() => chain.stop());

const offer = (...more) => ["--token", platform.token.target, "--reward", "2.5", "--places", 4, ...more];

test("creates an organization, changes its admins and lists it", async () => {
  const wallet = await chain.wallet();
  const own = cliOn(chain, platform, { ORG_PRIVATE_KEY: wallet });
  const second = newAddress();
  const created = await own("organization", "create", "Run\u001b[2Jners", "--json");
  expect([created.json.organization, created.stderr]).toEqual(["2", expect.stringMatching(/^Sent 0x\w{64} to create/)]);
  await own("organization", "add-admin", 2, second);
  expect((await own("organization", "list", "--json")).json).toMatchObject([
    { admins: [wallet.address.toLowerCase(), second] },
  ]);
  await own("organization", "remove-admin", 2, wallet.address);
  const { stdout } = await cliOn(chain, platform)("organization", "list", second);
  expect(stdout).toMatch(new RegExp(`name +Run \\[2Jners\nadmins +${second}\n`));
});

test("creates a challenge from a config's file, shows it, and calls it off before it starts", async () => {
  const before = await platform.token.balanceOf(platform.admins[1]);
  const { json } = await cli("challenge", "create", config, ...offer("--start", "2d", "--end", "7d", "--json"));
  const { configHash } = (await runCli(["hash", config, "--json"])).json;
  const shown = (
    await runCli(["challenge", "show", json.id, "--rpc", chain.url, "--oracle", platform.address, "--json"])
  ).json;
  expect(shown).toMatchObject({
    organization: "1",
    state: "upcoming",
    reward: `${parseEther("2.5")}`,
    maxClaims: "4",
    configHash,
  });
  expect(shown.endTime - shown.startTime).toBe(7 * DAY);
  expect((await cli("challenge", "end", json.id)).stdout).toContain("10 SAMPLE went back");
  expect(await platform.token.balanceOf(platform.admins[1])).toBe(before);
});

test("creates an instance from a hash, and binds it only to its own organization's config", async () => {
  const { validationId } = (await cli("instance", "create", CONFIG, "--organization", 1, "--json")).json;
  const foreign = await cli("instance", "bind", validationId, tempFile("other.json", configText(0)));
  expect([foreign.code, foreign.stderr]).toEqual([3, expect.stringContaining("would never be run for organization 1")]);
  const { configHash } = (await cli("instance", "bind", validationId, config, "--json")).json;
  expect([configHash === CONFIG, (await platform.oracle.getInstance(validationId)).configHash]).toEqual([
    false,
    configHash,
  ]);
});

test("says what is wrong and what to do, and sends nothing", async () => {
  const nonce = await platform.admins[1].getNonce();
  const running = await platform.challenge(CONFIG);
  for (const [run, message] of [
    [() => cli("challenge", "create", CONFIG, ...offer()), /Add --organization/],
    [() => cli("challenge", "create", config, ...offer("--end", "2020-01-01")), /is empty or past/],
    [() => cli("challenge", "end", running), /pays passes until/],
    [() => cli("organization", "remove-admin", 1, platform.admins[1].address), /last admin/],
    [() => cliOn(chain, platform)("organization", "create", "Runners"), /Set ORG_PRIVATE_KEY/],
    [
      () => cliOn(chain, platform, { ORG_PRIVATE_KEY: { privateKey: "0x12" } })("organization", "list"),
      /^ORG_PRIVATE_KEY: /,
    ],
    [() => runCli(["challenge", "show", "0"]), /Give --oracle, or set ORACLE_ADDRESS/],
  ]) {
    const { code, stderr } = await run();
    expect([code, stderr]).toEqual([3, expect.stringMatching(message)]);
  }
  expect(await platform.admins[1].getNonce()).toBe(nonce);
});
