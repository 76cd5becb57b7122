import { mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pino } from "pino";
import { createConfigFolder } from "#src/configs/folder.js";
import { tempFile, tempFolder } from "../support/files.js";
import { until } from "../support/until.js";
import { parse, validators } from "./sample-validators.js";

const config = (url, { organization = 0, uses = [] } = {}) =>
  JSON.stringify({ organization, validator: "api", options: { url, uses } });
const [A, B] = [config("https://a.example/{{secrets.KEY}}"), config("https://b.example/{{secrets.KEY}}")];

const opened = [];
afterEach(() => opened.splice(0).forEach((folder) => folder.close()));

async function open(configs = {}, secrets = {}, more = {}) {
  const [dir, secretsDir, logged] = [tempFolder(), tempFolder(), []];
  for (const [name, text] of Object.entries(configs)) tempFile(name, text, dir);
  for (const [name, text] of Object.entries(secrets)) tempFile(name, text, secretsDir);
  const log = pino({ level: "error" }, { write: (line) => logged.push(JSON.parse(line).msg) });
  const folder = await createConfigFolder({ dir, secretsDir, validators, log, ...more });
  opened.push(folder);
  return { folder, dir, secretsDir, logged, secretsOf: (text) => Object.fromEntries(folder.secretsFor(parse(text))) };
}

test("a bad file is logged once with its line and field, and the others load", async () => {
  const bad = "organization: 0\nvalidator: apy";
  const { folder, logged } = await open({
    "a.json": A,
    "team/B.YML": B,
    "bad.yaml": bad,
    "README.md": "x",
    ".#a.json": "x",
  });
  await folder.refresh();
  expect(folder.list()).toEqual([parse(A), parse(B)]);
  expect(logged).toEqual([expect.stringMatching(/bad\.yaml:2 {2}validator: unknown validator/)]);
  expect(folder.problems()).toEqual(logged);
});

test("an edited config is found by its new hash and by its old one", async () => {
  const { folder, dir, secretsOf } = await open({ "a.json": A }, { "0.env": "KEY=k" });
  tempFile("a.json", B, dir);
  await folder.refresh();
  expect(folder.list()).toEqual([parse(B)]);
  expect(folder.get(parse(A).hash)).toEqual(parse(A));
  expect(secretsOf(A).KEY.hosts).toContain("a.example");
  expect(secretsOf(B).KEY.hosts).toEqual(["b.example"]);
});

test("listeners hear of a change, and of nothing else", async () => {
  const { folder, dir, secretsDir } = await open({ "a.json": A });
  let changes = 0;
  folder.onChange(() => changes++);
  tempFile("a.json", `${A}\n`, dir);
  await folder.refresh();
  expect(changes).toBe(0);
  tempFile("0.env", "KEY=k", secretsDir);
  await folder.refresh();
  expect(changes).toBe(1);
});

test("notices a new file without polling", async () => {
  const { folder, dir } = await open({}, {}, { pollMs: 1e9 });
  tempFile("a.json", A, dir);
  await until("the config is read", () => folder.get(parse(A).hash));
  expect(folder.list()).toHaveLength(1);
});

test("notices a swap of links that no watch reports", async () => {
  const [volume, dir] = [tempFolder(), tempFolder()];
  tempFile("..1/a.json", A, volume);
  tempFile("..2/a.json", B, volume);
  symlinkSync("..1", join(volume, "..data"));
  symlinkSync(join(volume, "..data/a.json"), join(dir, "a.json"));
  const { folder } = await open({}, {}, { dir, pollMs: 20 });
  symlinkSync("..2", join(volume, "..next"));
  renameSync(join(volume, "..next"), join(volume, "..data"));
  await until("the config is read", () => folder.get(parse(B).hash));
  expect(folder.list()).toEqual([parse(B)]);
});

test("a secret goes to the hosts of its organization's configs that name it", async () => {
  const silent = config("https://silent.example/");
  const other = config("https://other.example/{{secrets.KEY}}", { organization: 1 });
  const { secretsOf } = await open(
    { "a.json": A, "b.json": B, "c.json": silent, "d.json": other },
    { "0.env": "KEY=zero\nUNUSED=u", "1.env": "KEY=one" },
  );
  expect(secretsOf(A)).toEqual({ KEY: { value: "zero", hosts: ["a.example", "b.example"] } });
  expect(secretsOf(other)).toEqual({ KEY: { value: "one", hosts: ["other.example"] } });
  expect(secretsOf(silent)).toEqual({});
});

test("a config from elsewhere gets no secret", async () => {
  const { secretsOf } = await open({ "a.json": A }, { "0.env": "KEY=k" });
  expect(secretsOf(B)).toEqual({});
});

test("a script's secret goes nowhere until the operator states its hosts", async () => {
  const script = config("none", { uses: ["KEY"] });
  const { folder, secretsDir, secretsOf } = await open({ "a.json": script }, { "0.env": "KEY=k" });
  expect(secretsOf(script).KEY.hosts).toEqual([]);
  tempFile("0.env", "KEY=new\nKEY.hosts=API.example, [::1]", secretsDir);
  await folder.refresh();
  expect(secretsOf(script)).toEqual({ KEY: { value: "new", hosts: ["api.example", "[::1]"] } });
});

test("a secrets file that breaks keeps its last values, and one that is removed takes them away", async () => {
  const { folder, secretsDir, secretsOf, logged } = await open(
    { "a.json": A },
    { "0.env": "KEY=k", "acme.env": "A=1" },
  );
  tempFile("0.env", "KEY=hunter2\nKEY.hosts=https://a.example/", secretsDir);
  await folder.refresh();
  expect(secretsOf(A).KEY.value).toBe("k");
  expect(logged).toEqual([
    expect.stringMatching(/acme\.env must be named by/),
    expect.stringMatching(/KEY\.hosts: must be host names/),
  ]);
  rmSync(join(secretsDir, "0.env"));
  await folder.refresh();
  expect(secretsOf(A)).toEqual({});
});

test("a folder that goes away keeps its configs, and is read again when it is back", async () => {
  const { folder, dir } = await open({ "a.json": A });
  renameSync(dir, `${dir}-away`);
  await folder.refresh();
  expect([folder.list(), folder.problems()]).toEqual([[parse(A)], [expect.stringContaining("does not exist")]]);
  mkdirSync(dir);
  tempFile("b.json", B, dir);
  await folder.refresh();
  expect([folder.list(), folder.problems()]).toEqual([[parse(B)], []]);
});

test("a missing folder stops the start, and no folder is no mistake", async () => {
  await expect(open({}, {}, { dir: join(tempFolder(), "gone") })).rejects.toThrow(
    /ORACLE_CONFIGS_DIR .*gone does not exist/,
  );
  expect((await open({}, {}, { dir: undefined, secretsDir: undefined })).folder.list()).toEqual([]);
});
