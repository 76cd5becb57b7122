import { startServer } from "../support/server.js";
import { overflowOf, panel, PHONE, shown } from "./browser.js";
import { useStage } from "./stage.js";

const stage = useStage();

test("the operator sees readiness, lag, the balance and the outcomes of real claims, also on a phone", async () => {
  const page = await stage.visit("/operator", { viewport: PHONE });
  await shown(page, /^Ready$/);
  expect(await page.locator(".stats").innerText()).toMatch(
    /Lag\s+\d+ blocks?[^]*Balance\s+(9,999\.\d+|10,000)[^]*Balance lasts/,
  );
  await page.getByRole("img", { name: "Outcomes in the last 60 minutes: Pass 2, Fail 1, Error 0" }).waitFor();
  await page.getByText("30 days", { exact: true }).click();
  await page.getByRole("img", { name: /^Delay in the last 30 days: Mean [1-9]/ }).waitFor();
  expect(await overflowOf(page)).toBe(0);
});

test("a request whose API is down is listed as stuck, with the reason", async () => {
  const api = await startServer(() => ({ status: 503, json: {} }));
  try {
    // In place of waiting for the request to be a minute old.
    const prepare = (page) =>
      page.route("**/operator/stuck?*", (route) => route.continue({ url: `${route.request().url()}&olderThan=0` }));
    const page = await stage.visit("/operator", { prepare });
    await shown(page, "Nothing is stuck");
    await stage.claim(stage.dev.accounts.runner, await stage.offer({ validator: "http", options: { url: api.url } }));
    expect(await shown(panel(page, "Stuck requests"), "503")).toContain("the API answered with status 503");
  } finally {
    await api.stop();
  }
});

test("a page may run only the service's own scripts, and the API's paths stay the API's", async () => {
  const get = (path) => fetch(stage.dev.url + path);
  const [first, second] = await Promise.all([get("/admin/0/new"), get("/")]);
  const policy = first.headers.get("content-security-policy");
  expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(policy).not.toMatch(/unsafe|\*/);
  expect(policy).not.toBe(second.headers.get("content-security-policy"));

  const script = await get(/src="([^"]+)"/.exec(await first.text())[1]);
  expect(Object.fromEntries(script.headers)).toMatchObject({
    "content-encoding": "gzip",
    "cache-control": expect.stringContaining("immutable"),
  });
  for (const path of ["/v1/challenges", "/assets/gone.js"]) {
    const reply = await get(path);
    expect([reply.headers.get("cache-control"), (await reply.json()).status]).toEqual(["no-store", 404]);
  }
});
