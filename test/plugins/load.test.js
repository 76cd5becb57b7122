import { loadValidators } from "#src/plugins/load.js";
import { runCli } from "../support/cli.js";
import { tempFile, tempFolder } from "../support/files.js";

const validator = (name) => `{ name: "${name}", description: "Ours.", options: { type: "object" }, judge() {} }`;

test("loads paths and packages from the working directory, beside the built-in validators", async () => {
  const cwd = tempFolder();
  tempFile("a file.mjs", `export default [${validator("one")}, ${validator("two")}];`, cwd);
  tempFile("folder/index.js", `exports.__esModule = true; exports.default = ${validator("three")};`, cwd);
  tempFile("node_modules/@acme/p/package.json", '{ "type": "module", "exports": { "import": "./main.js" } }', cwd);
  tempFile("node_modules/@acme/p/main.js", `export default ${validator("four")};`, cwd);
  const { json } = await runCli(["validators", "--json"], {
    cwd,
    env: { ORACLE_PLUGINS: "./a file.mjs,./folder,@acme/p" },
  });
  expect(json.map(({ name }) => name)).toEqual(expect.arrayContaining(["http", "one", "two", "three", "four"]));
});

test.each([
  ["has no default export", "export const a = 1;", /default export must be a validator/],
  ["throws", 'throw new Error("no licence key");', /Cannot load the plugin .*p\.mjs: no licence key/],
  ["cannot judge", `export default { ...${validator("a")}, judge: 1 };`, /"a" needs a `judge` function/],
  ["has a bad name", `export default ${validator("My Rule")};`, /lower-case letters/],
  ["takes a built-in name", `export default ${validator("http")};`, /"http" is taken by the built-in validator/],
])("refuses a plugin that %s", async (_, source, message) => {
  await expect(loadValidators([tempFile("p.mjs", source)])).rejects.toThrow(message);
});

test("says where it looked for a plugin that is missing", async () => {
  await expect(loadValidators(["./gone.js"])).rejects.toThrow(`Cannot find the plugin ./gone.js from ${process.cwd()}`);
  await expect(loadValidators(["plugins/gone.js"])).rejects.toThrow("write ./plugins/gone.js");
});
