import { readFileSync } from "node:fs";
import { parseEther } from "ethers";
import { createApi } from "#src/sdk/client/index.js";
import { startServer } from "../support/server.js";
import { until } from "../support/until.js";
import { button, connect, field, link, overflowOf, panel, PHONE, shown, signIn, writeConfig } from "./browser.js";
import { createExtension } from "./extension.js";
import { useStage } from "./stage.js";

const stage = useStage();

const configOf = ({ test = "gte: 100", secret = "CLUB_KEY", organization = 0 } = {}) => `organization: ${organization}
title: Spring run
validator: http
options:
  url: ${stage.dev.apiUrl}/runners/{{claimer}}
  headers: { x-api-key: "{{secrets.${secret}}}" }
  expect:
    - { path: data.km, ${test} }
`;
const ANYONE = { title: "Hold a coin", validator: "balance", options: { atLeast: "1" } };

async function open(path, options) {
  const page = await stage.visit(path, options);
  await signIn(page);
  return page;
}

const confirm = (page, verb) => button(page.getByRole("dialog"), verb).click();

test("an admin goes from an API to a live challenge, and watches a claim arrive", async () => {
  const { walker, runner } = stage.dev.accounts;
  const page = await open("/admin");
  await link(page, "New challenge").click();

  await writeConfig(page, configOf({ test: "greaterThan: 100" }));
  expect(await shown(page, 'greaterThan"')).toMatch(/^Line 8/);
  expect(await page.locator(".cm-lintRange-error").allInnerTexts()).toEqual(["greaterThan"]);
  expect(await button(page, "Create challenge").isDisabled()).toBe(true);

  await writeConfig(page, configOf());
  await field(page, "Secret CLUB_KEY").fill("sample-api-key");
  await field(page, "Address").fill(walker);
  await button(page, "Try").click();
  await shown(page, "This address would fail");
  expect(await panel(page, "2. Try it").innerText()).toMatch(/data\.km gte 100\s+found 42[^]*HTTP 200[^]*"km": 42/);
  await field(page, "Address").fill(runner);
  expect(await panel(page, "2. Try it").innerText()).not.toContain("would fail");
  await button(page, "Try").click();
  await shown(page, "This address would pass");

  await field(page, "Reward").fill("1.5");
  await field(page, "Places").fill("20");
  await shown(page, "30 SAMPLE");
  await button(page, "Create challenge").click();
  const [id] = /\d+/.exec(await shown(page, "is on chain"));
  expect(await stage.client.getChallenge(id)).toMatchObject({
    state: "active",
    reward: parseEther("1.5"),
    maxClaims: 20n,
  });
  expect(await page.evaluate(() => JSON.stringify([sessionStorage, localStorage]))).not.toContain("sample-api-key");

  await link(page, "Watch claims").click();
  await shown(page, "No claims here yet");
  await stage.claim(runner, id);
  await shown(page.getByRole("table"), "Paid");
  await button(page, "Evidence").click();
  await shown(page.getByRole("dialog"), '"km": 120');
});

test("under `dev`, the editor opens with a config that can be tried at once", async () => {
  const page = await open("/admin/0/new");
  await button(page, "Try").click();
  await shown(page, "This address would pass");
  expect(await panel(page, "2. Try it").innerText()).toMatch(/data\.km\s+found 120/);
});

test("picking a validator gives its starter, and loses nothing that was written", async () => {
  const page = await open("/admin/0/new");
  const editor = page.getByRole("textbox", { name: "Config" });
  await writeConfig(page, configOf());
  await field(page, "Validator").selectOption("balance");
  await shown(editor, "validator: balance");
  await field(page, "Validator").selectOption("http");
  await shown(editor, "Spring run");
  await page.reload();
  expect(await shown(editor, "Spring run")).toBe("title: Spring run");
});

test("nothing goes into escrow for another organization's config, a missing secret or an amount that would be rounded", async () => {
  const before = await stage.client.listChallenges(0);
  const page = await open("/admin/0/new");
  await writeConfig(page, configOf({ organization: 7 }));
  await shown(page, "must be 0, the organization that you are working in");
  await writeConfig(page, configOf({ secret: "UNSET" }));
  await field(page, "Reward").fill("0.0000000000000000001");
  await field(page, "Places").fill("1");
  await button(page, "Create challenge").click();
  await shown(page, "Correct the marked fields first.");
  await field(page, "Reward").fill("1");
  await button(page, "Create challenge").click();
  await shown(page, "The secret UNSET is not set");
  expect(await stage.client.listChallenges(0)).toEqual(before);
});

test("an admin replaces a challenge's rule, and ends one that has not started", async () => {
  const startTime = (await stage.client.getTime()) + 86_400;
  const id = await stage.offer({ ...ANYONE, title: "Next week" }, { startTime });
  const page = await open("/admin/0");
  await link(page.getByRole("row", { name: "Next week" }), "Change rule").click();
  await shown(page.getByRole("textbox", { name: "Config" }), "Next week");
  await writeConfig(page, JSON.stringify({ organization: 0, ...ANYONE, title: "Mended" }));
  await button(page, "Replace the rule").click();
  await shown(page, "The rule is replaced");
  await link(page, "Admin").click();
  await shown(page, "Mended");
  await button(page, `End challenge ${id}`).click();
  await confirm(page, "End");
  await shown(page.getByRole("row", { name: "Mended" }), /^Ended$/);
  expect((await stage.client.getChallenge(id)).state).toBe("ended");
});

test("a wallet without an organization creates one, and sees nothing of another's", async () => {
  const extension = createExtension(stage.provider, { account: stage.dev.accounts.builder, eip6963: false });
  const page = await stage.visit("/admin", { prepare: extension.install });
  await signIn(page, "Browser wallet");
  await field(page, "Name").fill("<i>Chess</i> club");
  await button(page, "Create organization").click();
  await shown(page, "No challenges yet");
  expect(await page.locator("aside").innerText()).toContain("<i>Chess</i> club");
  await link(page, "New challenge").click();
  await shown(page.getByRole("textbox", { name: "Config" }), "organization: 1");
  await page.goto("/admin/0/claims");
  await shown(page, "is not an admin of organization 0");
});

test("claims are filtered, and exported as they are filtered", async () => {
  const { walker, runner } = stage.dev.accounts;
  const page = await open("/admin/0/claims?instance=0");
  await shown(page.getByRole("table"), "Paid");
  await field(page, "Outcome").selectOption("fail");
  await until("only the failed claim is listed", async () => (await page.getByRole("row").count()) === 2);
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Export CSV").click()]);
  const csv = readFileSync(await download.path(), "utf8");
  expect(csv).toContain(walker);
  expect(csv).not.toContain(runner);
});

test("a secret is stored for its hosts, never shown, and deleted", async () => {
  const page = await open("/admin/0/secrets");
  await field(page, "Name").fill("SHOP_KEY");
  await field(page, "Value").fill("hunter2-hunter2");
  await field(page, "Hosts").fill("shop.example.com, api.example.com");
  await button(page, "Store secret").click();
  await shown(page.getByRole("table"), "api.example.com, shop.example.com");
  await until("the form is cleared", async () => (await field(page, "Value").inputValue()) === "");
  expect(await page.content()).not.toContain("hunter2");
  await button(page, "Delete SHOP_KEY").click();
  await confirm(page, "Delete");
  await page.getByRole("cell", { name: "SHOP_KEY", exact: true }).waitFor({ state: "hidden" });
  expect((await stage.api.listSecrets(0)).items.map(({ name }) => name)).not.toContain("SHOP_KEY");
});

test("an API token works until it is revoked", async () => {
  const page = await open("/admin/0/tokens");
  await field(page, "Name").fill("deploy script");
  await button(page, "Create token").click();
  const script = createApi({ url: stage.dev.url, token: await page.getByRole("alert").locator("code").innerText() });
  expect((await script.getSession()).organization).toBe("0");
  await button(page, "Revoke deploy script").click();
  await confirm(page, "Revoke");
  await shown(page, "No tokens");
  await expect(script.getSession()).rejects.toMatchObject({ status: 401 });
});

test("a webhook is added, and its messages are listed", async () => {
  const receiver = await startServer(() => ({ status: 204 }));
  try {
    const page = await open("/admin/0/webhooks");
    await field(page, "URL").fill(`${receiver.url}/hook`);
    await button(page, "Add webhook").click();
    await shown(page, /^whsec_/);
    await stage.claim(stage.dev.accounts.walker, await stage.offer(ANYONE));
    await button(page, "Messages").click();
    await shown(page.getByRole("dialog"), "delivered");
    expect(receiver.calls[0].url).toBe("/hook");
  } finally {
    await receiver.stop();
  }
});

test("a session that has ended asks to sign in again, and another wallet does not inherit one", async () => {
  const page = await open("/admin/0/secrets");
  await field(page, "Hosts").waitFor();
  await connect(page, "Claimer");
  await button(page, "Sign in").waitFor();
  await connect(page, "Admin");
  await field(page, "Hosts").waitFor();
  const token = JSON.parse(await page.evaluate((key) => sessionStorage[key], `session:${stage.dev.accounts.admin}`));
  await createApi({ url: stage.dev.url, token }).signOut();
  await page.reload();
  await button(page, "Sign in").click();
  await field(page, "Hosts").waitFor();
  expect(new URL(page.url()).pathname).toBe("/admin/0/secrets");
});

test("every admin page fits a phone, and each of its fields has a label", async () => {
  const page = await open("/admin/0", { viewport: PHONE, colorScheme: "dark" });
  for (const name of ["Claims", "Configs", "Secrets", "API tokens", "Webhooks", "Challenges", "New challenge"]) {
    await link(page.getByRole("main"), name).first().click();
    await page.getByRole("heading", { level: 1, name }).waitFor();
    await page.getByRole("status", { name: "Loading" }).waitFor({ state: "hidden" });
    const unlabelled = await page
      .locator("input, select")
      .evaluateAll((all) => all.filter(({ labels }) => labels.length === 0).length);
    expect({ name, overflow: await overflowOf(page), unlabelled }).toEqual({ name, overflow: 0, unlabelled: 0 });
  }
});
