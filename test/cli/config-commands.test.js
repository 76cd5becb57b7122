import { readFileSync } from "node:fs";
import { join } from "node:path";
import { id } from "ethers";
import { runCli } from "../support/cli.js";
import { tempFile, tempFolder } from "../support/files.js";

test("hash prints the hash, which is also the validator's params", async () => {
  const file = tempFile("c.yaml", "validator: http\norganization: 0\noptions: { url: https://a.example/ }");
  const hash = id('{"options":{"url":"https://a.example/"},"organization":0,"validator":"http"}');
  expect((await runCli(["hash", file, "--json"])).json).toEqual({ configHash: hash, validatorParams: hash });
});

test("hash exits 3 with the line of a mistake", async () => {
  const cwd = tempFolder();
  tempFile("c.yaml", "organization: 0\nvalidator: htp", cwd);
  const stderr = 'c.yaml:2  validator: unknown validator "htp". Did you mean "http"?\n';
  expect(await runCli(["hash", "c.yaml"], { cwd })).toMatchObject({ code: 3, stdout: "", stderr });
});

test("init writes a config that hash accepts", async () => {
  const cwd = tempFolder();
  expect((await runCli(["init", "http", "--json"], { cwd })).json).toEqual({ file: "http.yaml" });
  expect((await runCli(["hash", "http.yaml"], { cwd })).code).toBe(0);
});

test("init never overwrites", async () => {
  const file = tempFile("mine.yaml", "mine");
  expect(await runCli(["init", "http", file])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("exists already"),
  });
  expect(readFileSync(file, "utf8")).toBe("mine");
});

test("init and validators know the plugins of a settings file", async () => {
  const folder = tempFolder();
  const options = '{ type: "object", properties: { level: { type: "integer" } } }';
  tempFile("p.mjs", `export default { name: "ours", description: "Ours.", options: ${options}, judge() {} };`, folder);
  const settings = ["--config", tempFile("settings.yaml", "plugins: [./p.mjs]", folder)];
  expect((await runCli(["validators", ...settings])).stdout).toMatch(/^ours +Ours\.$/m);
  expect(JSON.parse((await runCli(["validators", "--schema", ...settings])).stdout).definitions).toHaveProperty(
    "options-ours",
  );

  const file = join(folder, "new/c.yaml");
  await runCli(["init", "ours", file, ...settings]);
  expect(readFileSync(file, "utf8")).toContain("validator: ours\n# options:\n#   level:");
});
