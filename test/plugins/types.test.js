import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import * as sdk from "#src/sdk/index.js";
import { tempFile, tempFolder } from "../support/files.js";

const TSC = createRequire(import.meta.url).resolve("typescript/bin/tsc");
const FLAGS = ["--ignoreConfig", "--strict", "--module", "nodenext", "--target", "es2023", "--skipDefaultLibCheck"];
const tsc = (args, cwd) =>
  promisify(execFile)(process.execPath, [TSC, ...FLAGS, ...args], { cwd }).then(
    () => "",
    ({ stdout, message }) => stdout || message,
  );

const PLUGIN = `
import { defineValidator, type Expectation, fail, judgeExpect, parseAmount, parseExactJson } from "validator-oracle";
import { createTester } from "validator-oracle/testing";

interface Options {
  url: string;
  stake: string;
  expect?: Expectation[];
}

const staked = defineValidator<Options>({
  name: "staked",
  description: "The claimer holds a stake, and an API agrees.",
  options: { type: "object" },
  describe: ({ stake }) => "Hold " + stake,
  async judge(context) {
    const { options, chain, claimer, http } = context;
    const held: bigint = await chain.getBalance(claimer);
    if (held < parseAmount(options.stake)) return fail("holds too little", { held });
    // @ts-expect-error: the options are typed, so this is no member.
    void options.missing;
    return judgeExpect(context, options.expect, parseExactJson((await http({ url: options.url })).text()));
  },
});

const tester = await createTester({ validators: [staked], settings: { judgeTimeout: "2s" } });
export const outcome: "pass" | "fail" | "error" = (await tester.judge({ config: { validator: "staked" } })).outcome;
export default staked;
`;

test("a TypeScript plugin type-checks against the package's declarations, with no other types installed", async () => {
  const project = tempFolder();
  const installed = join(project, "node_modules/validator-oracle");
  tempFile("package.json", readFileSync("package.json"), installed);
  const emit = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--types", "node", "--rootDir", "."];
  expect(await tsc([...emit, "--outDir", join(installed, "dist"), "src/sdk/index.ts", "src/sdk/testing.ts"])).toBe("");
  expect(await tsc(["--noEmit", tempFile("plugin.mts", PLUGIN, project)], project)).toBe("");
});

test("the manual names all that the package exports to plugins", () => {
  const manual = readFileSync("docs/plugins.md", "utf8");
  expect(Object.keys(sdk).filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});
