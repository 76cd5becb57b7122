import { join } from "node:path";
import { parseEther, Wallet } from "ethers";
import { deployContracts } from "#src/deploy/deploy.js";
import { createApi, createClient } from "#src/sdk/client/index.js";
import { tempFolder } from "../support/files.js";
import { until } from "../support/until.js";
import { startWorld } from "../support/world.js";
import { button, connect, field, link, shown, signIn, startBrowser, writeConfig } from "./browser.js";
import { createExtension } from "./extension.js";

// A node as an operator runs it: `start`, and no test wallet.
const TOKEN = "an-operator-token-for-tests";
let world;
let browser;
let url;
let account;
beforeAll(async () => {
  world = await startWorld();
  ({ url } = await world.start());
  browser = await startBrowser({ url });
  [account] = await world.chain.rpc("eth_accounts");
}, 300_000);
afterEach(async () => expect(await browser.clear()).toEqual([]));
afterAll(() => Promise.all([browser?.stop(), world?.stop()]));

const withWallet = (more) => ({ prepare: createExtension(world.chain.provider, { account }).install, ...more });

test("has no test wallet, and tells a visitor without one what to do", async () => {
  const page = await browser.visit("/");
  await shown(page, "No challenges yet");
  await link(page, "Admin").click();
  await button(page, "Connect a wallet").click();
  await shown(page, "This browser has no wallet");
  expect(await page.getByRole("dialog").getByRole("button").count()).toBe(1);
});

test("a pass that its receiver refused is shown as not delivered, and can be delivered again", async () => {
  const receiver = await world.chain.deploy("test/fixtures/Receivers.sol", "Receiver");
  await world.chain.mined(receiver.set(1, "0x"));
  const client = createClient({ runner: world.admins[0], oracle: world.address });
  const configHash = world.addConfig(world.runningConfig());
  const { validationId } = await client.createInstance({ organization: 0, configHash, receiver: receiver.target });
  const page = await browser.visit(`/challenges/${validationId}`, withWallet());
  await connect(page, "Extension");
  await button(page, "Ask to be judged").click();
  await shown(page, "not today");
  await world.chain.mined(receiver.set(0, "0x"));
  // The service tries again too, and may be first.
  await Promise.any([button(page, "Deliver the pass again").click(), shown(page, "You passed")]);
  await shown(page, "The pass is on chain.");
  expect((await client.getRequest({ validationId, claimer: account })).status).toBe("passed");
});

test("a fee is named before it is paid, and can be taken back after an error", async () => {
  const owner = createClient({ runner: world.owner, oracle: world.address });
  await owner.setTerms({ fee: parseEther("0.01") });
  await until("the service knows the fee", async () => (await createApi({ url }).getInfo()).fee !== "0");
  world.answer = () => ({ status: 401, json: {} });
  const page = await browser.visit(`/challenges/${await world.offer()}`, withWallet());
  await connect(page, "Extension");
  await shown(page, "a fee of 0.01");
  await page.getByRole("button", { name: /^Claim/ }).click();
  await button(page, "Take back 0.01 in fees").click();
  await button(page, "Take back 0.01 in fees").waitFor({ state: "hidden" });
  expect(await owner.getCredit(account)).toBe(0n);
});

describe("with another project's manager, an empty wallet and an operator's token", () => {
  let theirs;
  beforeAll(async () => {
    const admin = await world.chain.provider.getSigner(account);
    const manager = await world.chain.deploy("test/fixtures/Managers.sol", "TrustingManager", [], admin);
    const signer = Wallet.createRandom();
    const { oracle } = await deployContracts({
      wallet: world.owner,
      manager: manager.target,
      signers: [signer.address],
    });
    theirs = await world.start({
      ORACLE_ADDRESS: oracle,
      ORACLE_PRIVATE_KEY: signer.privateKey,
      ORACLE_DATABASE_URL: join(tempFolder(), "oracle.db"),
      ORACLE_OPERATOR_TOKEN: TOKEN,
    });
  });

  test("an admin registers a config, and gets the parameters for that manager", async () => {
    const config = { ...world.runningConfig(), title: "Theirs" };
    const page = await browser.visit("/admin", withWallet({ url: theirs.url }));
    await signIn(page, "Extension");
    await field(page, "The organization's id").fill("0");
    await button(page, "Open").click();
    await link(page, "New challenge").click();
    await writeConfig(page, JSON.stringify(config));
    await button(page, "Register config").click();
    await shown(page, "The config is registered");
    expect(await page.getByTitle(world.addConfig(config)).count()).toBe(1);
  });

  test("the operator's page asks for the token, and then says why the node is not ready", async () => {
    const page = await browser.visit("/operator", { url: theirs.url });
    await field(page, "Operator token").fill("not-the-operator-token");
    await button(page, "Open").click();
    await page.getByRole("alert").waitFor();
    await field(page, "Operator token").fill(TOKEN);
    await button(page, "Open").click();
    await shown(page, "Not ready");
    expect(await shown(page, "cannot pay for gas")).toContain("send it more");
  });
});
