import { runCli } from "../support/cli.js";
import { tempFile, tempFolder } from "../support/files.js";
import { startServer } from "../support/server.js";

const run = (source, flags = [], env = {}) =>
  runCli(["functions", "run", tempFile("source.js", source), ...flags], {
    env: { ORACLE_SANDBOX_TIMEOUT: "100s", TMPDIR: tempFolder(), ...env },
  });
const textOf = ({ json }) => Buffer.from(json.result.slice(2), "hex").toString();

test("gives a source its arguments, secrets and the allowed hosts, and prints one JSON value", async () => {
  const api = await startServer(({ headers }) => ({ json: { size: headers["x-key"].length } }));
  const source = `
    const reply = await fetch(args[0], { headers: { "x-key": secrets.KEY } });
    console.log("asked with", secrets.KEY);
    return Functions.encodeString([args[1], bytesArgs[0], (await reply.json()).size].join());`;
  const flags = [
    "--arg",
    api.url,
    "--arg",
    "-1",
    "--bytes-arg",
    "0xAB",
    "--secrets",
    tempFile(".env", "KEY=sample-key\n"),
  ];
  const ran = await run(source, [...flags, "--json"], { ORACLE_ALLOW_HOSTS: "127.0.0.1" }).finally(api.stop);
  expect([ran.code, textOf(ran), ran.json.logs]).toEqual([0, "-1,0xab,10", ["asked with [secret]"]]);
});

test("shows a person what the bytes mean, from a file that Windows saved", async () => {
  const source = Buffer.from('\ufeffconsole.log("é\\x1b[2J");\r\nreturn Functions.encodeInt256(-2);\r\n', "utf16le");
  const { stdout } = await run(source);
  expect(stdout).toMatch(/^é\uFFFD\[2J\nresult: +0xf{63}e\nuint256: \d+\nint256: +-2\n$/);
});

test("exits 2 with the source's error, and obeys the operator's limits", async () => {
  const { code, json } = await run("return new Uint8Array(3)", ["--json"], { ORACLE_SANDBOX_RESULT_BYTES: "2" });
  expect([code, json.error, json.result]).toEqual([2, "response >2 bytes", undefined]);
});

test("gives a source UTC and en-US on a machine with another zone and language", async () => {
  const source = `
    const date = new Date("2024-03-05T23:30");
    return Functions.encodeString([date.getTime(), date.getHours(), date.toLocaleDateString(), 1234.5.toLocaleString("xx")].join(" "));`;
  const ran = await run(source, ["--json"], { TZ: "Asia/Tokyo", LC_ALL: "de_DE.UTF-8" });
  expect(textOf(ran)).toBe("1709681400000 23 3/5/2024 1,234.5");
});

test.each([
  ["return 1", ["--bytes-arg", "0x123"], /--bytes-arg number 1 must be 0x and pairs of hex digits/],
  [" \n", [], /source\.js is empty/],
  ["return 1", ["--secrets", "no-such-file"], /no-such-file does not exist/],
])("exits 3 and names the mistake for %j with %j", async (source, flags, message) => {
  const { code, stderr } = await run(source, flags);
  expect([code, stderr]).toEqual([3, expect.stringMatching(message)]);
});

test("with --compare, says that the simulator agrees, and hides secrets in its log too", async () => {
  const flags = ["--compare", "--json", "--secrets", tempFile("secrets.json", '{"a":"sample-key"}')];
  const { code, json } = await run("console.log(secrets.a); return new Uint8Array([1])", flags);
  const outcome = { result: "0x01", logs: ["[secret]"] };
  expect([code, json]).toEqual([0, { ...outcome, simulator: outcome, same: true }]);
});

test("with --compare, shows a difference and exits 1", async () => {
  const { code, stdout } = await run("return Functions.encodeString(typeof Deno)", ["--compare"]);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/string: +undefined.*simulator differs.*string: +object/s)]);
});
