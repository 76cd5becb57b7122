import { AbiCoder, parseEther } from "ethers";
import { startServer } from "../support/server.js";
import { button, connect, field, link, overflowOf, panel, PHONE, shown } from "./browser.js";
import { createExtension } from "./extension.js";
import { useStage } from "./stage.js";

const stage = useStage();
let api;
let answer;
beforeAll(async () => (api = await startServer((call) => answer(call))));
beforeEach(() => (answer = () => ({ json: { km: 120 } })));
afterAll(() => api.stop());

const running = (more) => ({
  title: "Run far",
  validator: "http",
  options: { url: `${api.url}/{{claimer}}`, expect: [{ path: "km", gte: 100 }] },
  ...more,
});

test("a shared link shows the rule, the reward, the places and the time left without a wallet", async () => {
  const page = await stage.visit(`/challenges/${await stage.offer(running())}`);
  await shown(panel(page, "The rule"), "km is at least 100");
  const offer = await page.locator(".stats").innerText();
  expect(offer).toMatch(/Reward\s+2\.5 SAMPLE[^]*Places left\s+5 of 5[^]*Time left\s+7 days/);
  await shown(page, /Sample Running Club.* \(organization\s0\)/);
  await shown(page, "No one has claimed yet");
  expect(await page.title()).toBe("Run far · Validator Oracle");
});

test("a claim shows its progress from asked to paid, also across a reload", async () => {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  answer = () => released.then(() => ({ json: { km: 120 } }));
  const config = running();
  const page = await stage.visit(`/challenges/${await stage.offer(config)}`);
  const before = await stage.tokensOf(stage.dev.accounts.claimer);
  await connect(page, "Claimer");
  await button(page, "Claim 2.5 SAMPLE").click();
  await shown(page, "Being judged");
  await page.reload();
  await shown(page, "Being judged");
  release();
  await shown(page, "2.5 SAMPLE went to your wallet.");
  await shown(page, "4 of 5");
  expect((await stage.tokensOf(stage.dev.accounts.claimer)) - before).toBe(parseEther("2.5"));
});

test("a failed claim says why, and the claimer can ask again", async () => {
  answer = () => ({ json: { km: 42 } });
  const page = await stage.visit(`/challenges/${await stage.offer(running())}`);
  await connect(page, "Claimer");
  await button(page, "Claim 2.5 SAMPLE").click();
  await shown(panel(page, "Your claim"), "Expected that km is at least 100.");
  answer = () => ({ json: { km: 100 } });
  await button(page, "Ask again").click();
  await shown(page, "You passed");
  expect(await panel(page, "Your claim").innerText()).not.toContain("Expected");
});

test("a claim that cannot be judged is not shown as failed", async () => {
  answer = () => ({ status: 401, json: {} });
  const page = await stage.visit(`/challenges/${await stage.offer(running())}`);
  await connect(page, "Claimer");
  await button(page, "Claim 2.5 SAMPLE").click();
  await shown(page, "It could not be judged");
  await shown(page, "The API answered with status 401");
  expect(await panel(page, "Your claim").innerText()).not.toContain("not met");
});

test("input is checked at its field before anything is sent, and the keyboard alone can claim", async () => {
  const options = { url: `${api.url}/laps/{{input.laps}}` };
  const validationId = await stage.offer(running({ input: [{ name: "laps", type: "uint8" }], options }));
  const page = await stage.visit(`/challenges/${validationId}`);
  await button(page, "Connect a wallet").press("Enter");
  await button(page.getByRole("dialog"), "Claimer").press("Enter");
  await page.getByRole("dialog").waitFor({ state: "hidden" });
  await field(page, "laps").fill("256");
  await field(page, "laps").press("Enter");
  await shown(page, "must be a whole number from 0 to 2^8 - 1");
  expect((await stage.client.getRequest({ validationId, claimer: stage.dev.accounts.claimer })).status).toBe("none");
  await field(page, "laps").fill("12");
  await field(page, "laps").press("Enter");
  await shown(page, "You passed");
  expect(api.calls.at(-1).url).toBe("/laps/12");
});

test("a browser's wallet is led to the right chain, may decline, and is followed to another account", async () => {
  const { runner, builder } = stage.dev.accounts;
  const extension = createExtension(stage.provider, { account: runner, chainId: 1 });
  const validationId = await stage.offer(running());
  const page = await stage.visit(`/challenges/${validationId}`, { prepare: extension.install });
  await connect(page, "Extension");
  await shown(page, "Your wallet is on another chain");
  await page.getByRole("button", { name: /^Switch to/ }).click();
  extension.declines = true;
  await button(page, "Claim 2.5 SAMPLE").click();
  await shown(page, "declined in the wallet");
  extension.declines = false;
  await button(page, "Claim 2.5 SAMPLE").click();
  await shown(page, "You passed");
  expect((await stage.client.getRequest({ validationId, claimer: runner })).status).toBe("passed");

  extension.account = builder;
  await page.evaluate(() => window.walletEmits("accountsChanged"));
  await button(page, "Claim 2.5 SAMPLE").waitFor();
});

test("a challenge that has not started takes no claim", async () => {
  const startTime = (await stage.client.getTime()) + 2.5 * 86_400;
  const page = await stage.visit(`/challenges/${await stage.offer(running(), { startTime })}`);
  await connect(page, "Claimer");
  await shown(page.getByRole("alert"), "This challenge starts on");
  expect(await panel(page, "Your claim").getByRole("button").count()).toBe(0);
});

test("a hostile title and team stay text, on the leaderboard too, and fit a phone", async () => {
  const title = `<img src=x onerror="document.title='hit'"><b>${"W".repeat(80)}`;
  const team = "</td><script>alert(1)</script>";
  const { validator, options } = running();
  const validationId = await stage.offer({
    title,
    validator: "points",
    input: [{ name: "team", type: "string" }],
    options: { points: 7, team: "{{input.team}}", of: { validator, options } },
  });
  await stage.claim(stage.dev.accounts.runner, validationId, AbiCoder.defaultAbiCoder().encode(["string"], [team]));
  const page = await stage.visit("/", { viewport: PHONE });
  await shown(page, title);
  expect(await overflowOf(page)).toBe(0);
  await page.getByText(title).click();
  await shown(panel(page, "Leaderboard"), team);
  await shown(panel(page, "Leaderboard"), "7 points");
  expect(await page.getByRole("heading", { level: 1 }).innerText()).toBe(title);
  expect(await page.locator("main img, main script").count()).toBe(0);
  expect(await overflowOf(page)).toBe(0);
});

test.each(["/challenges/999", "/challenges/x", "/challenges/0/more"])(
  "%s says that there is nothing, and leads on",
  async (path) => {
    const page = await stage.visit(path);
    await shown(page, "There is nothing at this address");
    await link(page, "See the challenges").click();
    expect(await shown(page, "Run far")).toBe("Run far");
  },
);

test("an outage is shown, and the page recovers", async () => {
  const page = await stage.visit("/challenges/0", {
    prepare: (page) => page.route("**/v1/instances/0", (route) => route.abort()),
  });
  expect(await shown(page, "does not answer")).toContain("Check its URL");
  await page.unrouteAll();
  await shown(page, "Run 100 km in March");
});
