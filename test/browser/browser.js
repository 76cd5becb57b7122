import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export const DESKTOP = { width: 1280, height: 800 };
export const PHONE = { width: 360, height: 740 };

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error("There is no chromium on PATH. Install it, or set CHROMIUM to its path.");
  return found;
}

/** A real browser. `trouble` gathers what no page may do: throw, break its security policy, or call another site. */
export async function startBrowser(dev) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  const trouble = [];

  /** A visitor with nothing stored. `prepare` is given the page before it loads. */
  async function visit(path, { url = dev.url, prepare, ...options } = {}) {
    const page = await browser.newPage({
      baseURL: url,
      viewport: DESKTOP,
      locale: "en-GB",
      reducedMotion: "reduce",
      ...options,
    });
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => trouble.push(error.message));
    page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && trouble.push(message.text()));
    page.on("request", (request) => {
      const { origin, protocol } = new URL(request.url());
      if (protocol !== "data:" && origin !== url && origin !== dev.rpcUrl) trouble.push(`called ${request.url()}`);
    });
    await prepare?.(page);
    await page.goto(path);
    return page;
  }

  return {
    visit,
    /** Closes every page, and gives the trouble so far. */
    async clear() {
      await Promise.all(browser.contexts().map((context) => context.close()));
      return trouble.splice(0);
    },
    stop: () => browser.close(),
  };
}

export const button = (within, name) => within.getByRole("button", { name, exact: true });
export const link = (within, name) => within.getByRole("link", { name, exact: true });
export const field = (within, label) => within.getByLabel(label, { exact: true });
export const panel = (page, name) => page.getByRole("region", { name });

/** Waits until the text is shown, and gives all the text of the element that holds it. */
export async function shown(within, text) {
  const holder = within.getByText(text).filter({ visible: true }).first();
  await holder.waitFor();
  return holder.innerText();
}

export async function connect(page, wallet) {
  await page
    .getByRole("banner")
    .getByRole("button", { name: /^(Connect|Wallet)/ })
    .click();
  await button(page.getByRole("dialog"), wallet).click();
  await page.getByRole("dialog").waitFor({ state: "hidden" });
}

export async function signIn(page, wallet = "Admin") {
  await connect(page, wallet);
  await button(page, "Sign in").click();
}

/** Pastes over what the editor holds. */
export async function writeConfig(page, text) {
  const editor = page.getByRole("textbox", { name: "Config" });
  await editor.press("ControlOrMeta+a");
  await editor.evaluate((element, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", pasted);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

/** How far the page can be scrolled sideways. */
export const overflowOf = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
