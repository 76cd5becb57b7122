import { parseEther } from "ethers";
import { startChain } from "../support/chain.js";
import { ask, CONFIG, newAddress, passOf } from "../support/contracts.js";
import { cliOn } from "../support/on-chain-cli.js";
import { deployPlatform } from "../support/platform.js";

let chain, platform, cli;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain);
  cli = cliOn(chain, platform, { ORACLE_PRIVATE_KEY: platform.owner });
});
afterAll(() => chain.stop());

test("sets a fee, keeps the lifetime, and pays out what was earned", async () => {
  await cli("oracle", "set-terms", "--fee", "0.001");
  await platform.submit([passOf(await ask(platform, await platform.challenge(CONFIG)))]);
  const to = newAddress();
  expect((await cli("oracle", "withdraw-fees", to)).stdout).toContain("0.001 of the native coin");
  expect([await chain.provider.getBalance(to), await platform.oracle.requestLifetime()]).toEqual([
    parseEther("0.001"),
    86_400n,
  ]);
});

test("replaces the signers, pauses and resumes", async () => {
  const signers = [newAddress(), newAddress(), newAddress()];
  await cli("oracle", "set-signers", ...signers);
  await cli("oracle", "pause");
  expect((await cli("oracle", "show", "--json")).json).toMatchObject({ signers, threshold: 2, paused: true });
  await cli("oracle", "resume");
  expect(await platform.oracle.paused()).toBe(false);
});

test("hands ownership over in two steps, and prefers the owner's own key", async () => {
  const next = await chain.wallet();
  await cli("oracle", "transfer", next.address);
  expect((await cli("oracle", "show")).stdout).toContain(`until ${next.address.toLowerCase()} accepts`);
  await cliOn(chain, platform, { ORACLE_PRIVATE_KEY: platform.owner, OWNER_PRIVATE_KEY: next })("oracle", "accept");
  expect(await platform.oracle.owner()).toBe(next.address);
  const { code, stderr } = await cli("oracle", "pause");
  expect([code, stderr]).toEqual([3, expect.stringContaining("is not the owner")]);
});
