import { dirname, join } from "node:path";
import { loadSettings } from "#src/settings/load.js";
import { tempFile } from "../support/files.js";

const ADDRESS = "0x00000000000000000000000000000000000000e1";
const load = (text, env = {}) => loadSettings({ file: tempFile("settings.yaml", text), env });

test("reads lists, maps, numbers and unquoted hex from a file", () => {
  const settings = load(`
rpcUrl: [wss://a.example, https://b.example]
address: ${ADDRESS}
confirmations: 0
estimateGas: false
minTipGwei: 0.000000001
organizations: [0, 9007199254740993]
otherChains:
  base: [https://c.example, https://d.example]
  op: https://e.example/?key=1
port:
`);
  expect(settings).toMatchObject({
    rpcUrl: ["wss://a.example", "https://b.example"],
    address: ADDRESS,
    confirmations: 0,
    estimateGas: false,
    minTipGwei: 1n,
    organizations: ["0", "9007199254740993"],
    otherChains: [
      ["base", "https://c.example"],
      ["base", "https://d.example"],
      ["op", "https://e.example/?key=1"],
    ],
    port: 8080,
  });
});

test("reads JSON as Windows saves it", () => {
  expect(load(Buffer.from('\uFEFF{\r\n\t"port": 81\r\n}', "utf16le")).port).toBe(81);
});

test("the environment wins, unless its variable is empty", () => {
  const env = { ORACLE_PORT: "82", ORACLE_CONFIRMATIONS: " ", ORACLE_ALLOW_HOSTS: '"a, b"' };
  expect(load("port: 81\nconfirmations: 3", env)).toMatchObject({ port: 82, confirmations: 3, allowHosts: ["a", "b"] });
});

test("paths start at the file, while packages and URLs stay as they are", () => {
  const file = tempFile("s.yaml", "configsDir: configs\nplugins: [./a.js, '@acme/b']\ndatabaseUrl: postgres://db/x");
  expect(loadSettings({ file, env: { ORACLE_SECRETS_DIR: "secrets" } })).toMatchObject({
    configsDir: join(dirname(file), "configs"),
    plugins: [join(dirname(file), "a.js"), "@acme/b"],
    databaseUrl: "postgres://db/x",
    secretsDir: "secrets",
  });
});

test("a caller is not stopped by a setting that it does not use", () => {
  const env = { ORACLE_PORT: "tcp://service:80", ORACLE_PLUGINS: "a" };
  expect(loadSettings({ env, only: ["plugins"] })).toMatchObject({ port: 8080, plugins: ["a"] });
  expect(() => loadSettings({ env })).toThrow("ORACLE_PORT must be a whole number");
});

test.each([
  [
    "a misspelt name",
    "port: 1\nrpcUrls: hunter2",
    /settings\.yaml:2 {2}unknown setting "rpcUrls"\. Did you mean "rpcUrl"\?/,
  ],
  ["a variable's name", "ORACLE_RPC_URL: hunter2", /Did you mean "rpcUrl"/],
  ["a group", "chain:\n  rpcUrl: hunter2", /Settings are not grouped/],
  ["a bad value", "\nrpcUrl: ftp://hunter2", /settings\.yaml:2 {2}rpcUrl: must be a URL/],
  ["a comma in an entry", "rpcUrl:\n  - https://a.example/hunter2,3", /%2C/],
  ["a deep value", "rpcUrl: [[hunter2]]", /must be one value, a list/],
  ["dotenv", "ORACLE_PRIVATE_KEY=hunter2", /must be lines of "name: value"/],
  ["a value where a name belongs", "rpcUrl https://a.example/hunter2: x", /:1 {2}unknown setting\./],
  ["a value that reads as an alias", "privateKey: *hunter2", /Quote a value that starts with \*/],
  ["a value that reads as a tag", "privateKey: !hunter2", /YAML tag/],
])("refuses %s, and quotes no value", (_, text, message) => {
  expect(() => load(text)).toThrow(message);
  expect(() => load(text)).not.toThrow(/hunter2/);
});
