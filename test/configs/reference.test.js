import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { describeConfig } from "#src/configs/describe.js";
import { editorSchemaOf } from "#src/configs/editor-schema.js";
import { parseConfig, readConfigFile } from "#src/configs/parse.js";
import { rulesWithin } from "#src/configs/rules.js";
import { loadValidators } from "#src/plugins/load.js";
import { loadSettings } from "#src/settings/load.js";
import { tempFile } from "../support/files.js";

const validators = await loadValidators();
const names = [...validators.keys()];
const examples = readdirSync("config/examples", { recursive: true })
  .filter((name) => name.endsWith(".yaml"))
  .map((name) => `config/examples/${name}`);
const fitsEditorSchema = new Ajv({ strict: false }).compile(editorSchemaOf(validators));

function expectUsable(config) {
  expect(parseConfig(config.canonical, { name: "stored", validators })).toEqual(config);
  expect(fitsEditorSchema(JSON.parse(config.canonical)) || fitsEditorSchema.errors).toBe(true);
  const { validator, options } = config.rule;
  expect(validators.get(validator).describe(options, () => "inner")).toMatch(/\w/);
  expect(describeConfig(config, validators)).not.toMatch(/\{\{|undefined|\[object/);
}

test("the generated reference is not stale", () => {
  const { stdout, stderr, status } = spawnSync(process.execPath, ["scripts/reference.js", "--check"], {
    encoding: "utf8",
  });
  expect({ output: stdout + stderr, status }).toEqual({ output: "", status: 0 });
});

test.each(examples)("%s is a valid config that reads in plain words", (file) => {
  expectUsable(readConfigFile(file, validators));
});

test.each(names)("%s has a starter that is a valid config for it", (name) => {
  const config = parseConfig(validators.get(name).starter ?? "", { name: `the starter of ${name}`, validators });
  expect(config.rule.validator).toBe(name);
  expectUsable(config);
});

test("every built-in validator has an example", () => {
  const rules = examples.flatMap((file) => rulesWithin(readConfigFile(file, validators).rule, validators));
  expect(names.filter((name) => !rules.some(({ rule }) => rule.validator === name))).toEqual([]);
});

test("the schema for editors finds a mistake inside an inner rule", () => {
  const withInner = (options) => ({
    organization: 0,
    validator: "not",
    options: { of: { validator: "http", options } },
  });
  expect(fitsEditorSchema(withInner({ url: "https://example.com" }))).toBe(true);
  expect(fitsEditorSchema(withInner({ ulr: "https://example.com" }))).toBe(false);
});

test("the sample settings file gives the defaults, also with every line switched on", () => {
  const defaults = loadSettings({ env: {} });
  expect(loadSettings({ file: "config/settings.yaml", env: {} })).toEqual(defaults);

  const text = readFileSync("config/settings.yaml", "utf8").replace(/^# /gm, "");
  const file = tempFile("settings.yaml", text);
  const folder = file.slice(0, -"settings.yaml".length);
  const switchedOn = Object.entries(loadSettings({ file, env: {} })).map(([name, value]) => [
    name,
    typeof value === "string" ? value.replace(folder, "") : value,
  ]);
  expect(Object.fromEntries(switchedOn)).toEqual(defaults);
});
