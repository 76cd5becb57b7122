import { tempFile } from "../support/files.js";
import { cliOn } from "../support/on-chain-cli.js";
import { startWorld } from "../support/world.js";

let world;
beforeAll(async () => (world = await startWorld()));
afterAll(() => world.stop());

test("the commands lead from a new organization to a paid reward, through the real service", async () => {
  const [admin, claimer] = [await world.chain.wallet(), await world.chain.wallet()];
  await world.chain.mined(world.token.mint(admin, 10n ** 19n));
  const cli = cliOn(
    world.chain,
    world,
    { ORG_PRIVATE_KEY: admin, CLAIMER_PRIVATE_KEY: claimer },
    { ORACLE_ALLOW_HOSTS: "127.0.0.1" },
  );
  const { organization } = (await cli("organization", "create", "Runners", "--json")).json;
  const config = world.runningConfig({ organization: Number(organization) });
  world.addConfig(config);
  await world.start();

  const offer = ["--token", world.token.target, "--reward", 5, "--places", 2];
  const created = await cli("challenge", "create", tempFile("run.json", JSON.stringify(config)), ...offer);
  const [, id] = /validator-oracle claim (\d+)/.exec(created.stdout);
  expect(await cli("claim", id)).toMatchObject({ code: 0, stdout: "Passed, and paid.\n" });
  expect(await world.token.balanceOf(claimer)).toBe(5n * 10n ** 18n);
  expect((await cli("challenge", "show", id)).stdout).toMatch(/state +active\n[^]*paid +1 of 2 places/);
});
