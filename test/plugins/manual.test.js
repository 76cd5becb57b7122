import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { parseConfig } from "#src/configs/parse.js";
import { loadValidators } from "#src/plugins/load.js";
import { runCli } from "../support/cli.js";
import { tempFile, tempFolder } from "../support/files.js";
import { startServer } from "../support/server.js";

const blocksOf = (page, language) =>
  Array.from(
    readFileSync(page, "utf8").matchAll(new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, "gs")),
    ([, block]) => block,
  );

/** A project outside the checkout, with the files that the manual shows. */
const cwd = tempFolder();
mkdirSync(join(cwd, "node_modules"));
symlinkSync(process.cwd(), join(cwd, "node_modules/validator-oracle"), "junction");
for (const block of blocksOf("docs/plugins.md", "js")) tempFile(/^\/\/ (\S+)/.exec(block)[1], block, cwd);

test("the manual's plugin passes the manual's test", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, ["--test-reporter=tap", "league.test.mjs"], { cwd });
  expect(stdout).toMatch(/^# pass 1$/m);
});

test("check judges a claim with the manual's plugin", async () => {
  const api = await startServer(() => ({ json: { rank: 4 } }));
  tempFile("c.yaml", `organization: 0\nvalidator: league\noptions: { api: "${api.url}" }`, cwd);
  const env = { ORACLE_PLUGINS: "./league.mjs", ORACLE_ALLOW_HOSTS: "127.0.0.1" };
  const args = ["check", "c.yaml", "--claimer", `0x${"12".repeat(20)}`, "--json"];
  const { json } = await runCli(args, { cwd, env }).finally(api.stop);
  expect(json).toMatchObject({ outcome: "pass", evidence: { rank: 4 }, description: "Rank in the league's top 10" });
});

test("the manual's config is valid, also with its other tests", async () => {
  const validators = await loadValidators();
  const [config, tests] = blocksOf("docs/configs.md", "yaml");
  const withTests = config.replace(/ {2}expect:.*/s, tests.replace(/^/gm, "  "));
  const counts = [config, withTests].map(
    (text) => parseConfig(text, { name: "manual", validators }).rule.options.expect.length,
  );
  expect(counts).toEqual([1, 4]);
});
