import { ZeroAddress } from "ethers";
import { startChain } from "../support/chain.js";
import { runCli } from "../support/cli.js";
import { tempFile } from "../support/files.js";
import { startServer } from "../support/server.js";

const CLAIMER = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
const SECRET = "tk-93hd7aa1";
const PLUGIN = tempFile(
  "funded.mjs",
  `export default {
    name: "funded", description: "The claimer has coins.", options: { type: "object" },
    async judge({ chain, claimer, chainId, validationId }) {
      const held = await chain.getBalance(claimer);
      return { outcome: held > 0n ? "pass" : "fail", reason: "looked", evidence: { held, chainId, validationId } };
    },
  };`,
);

let api, chain, runConfig;
beforeAll(async () => {
  chain = await startChain(["--chain-id", "4242"]);
  api = await startServer(({ url, headers }) =>
    url.endsWith("/down") ? { status: 503, json: headers } : { json: { km: url.endsWith("/coast") ? 120 : 5 } },
  );
  runConfig = tempFile(
    "run.yaml",
    `organization: 0
validator: http
input: [{ name: route, type: string }]
options:
  url: ${api.url}/{{claimer}}/{{input.route}}
  headers: { x-api-key: "{{secrets.KEY}}" }
  expect: [{ path: km, gte: 100 }]`,
  );
});
afterAll(() => Promise.all([api.stop(), chain.stop()]));

function checkRun(route, more = ["--json"], env = { ORACLE_ALLOW_HOSTS: "127.0.0.1", ORACLE_PORT: "not ours" }) {
  const secrets = tempFile("s.env", `KEY=${SECRET}`);
  return runCli(
    ["check", runConfig, "--claimer", CLAIMER, "--input", `route=${route}`, "--secrets", secrets, ...more],
    { env },
  );
}

function checkFunded(claimer, more = [], env = {}) {
  const file = tempFile("c.yaml", "organization: 0\nvalidator: funded");
  return runCli(["check", file, "--claimer", claimer, "--json", ...more], { env: { ORACLE_PLUGINS: PLUGIN, ...env } });
}

test("exits by the outcome, shows no secret, and never repeats an idempotency key", async () => {
  const before = api.calls.length;
  const runs = [await checkRun("coast"), await checkRun("park"), await checkRun("down")];
  expect(runs.map(({ code, json }) => [code, json.outcome])).toEqual([
    [0, "pass"],
    [1, "fail"],
    [2, "error"],
  ]);
  expect(runs.map(({ output }) => output).join()).not.toContain(SECRET);

  const calls = api.calls.slice(before);
  expect(calls[0]).toMatchObject({ url: `/${CLAIMER.toLowerCase()}/coast`, headers: { "x-api-key": SECRET } });
  expect(calls).toHaveLength(3);
  expect(new Set(calls.map(({ headers }) => headers["idempotency-key"])).size).toBe(3);
});

test("tells a person the rule and the outcome, and takes a settings file", async () => {
  const { stdout } = await checkRun("park", ["--config", tempFile("s.yaml", "allowHosts: [127.0.0.1]")], {});
  expect(stdout).toMatch(/^.*km is at least 100.*\nfail: /);
});

test("reads the chain of --rpc, or else of ORACLE_RPC_URL", async () => {
  const { address } = await chain.wallet();
  const { json } = await checkFunded(address, ["--rpc", chain.url, "--validation-id", "7"], { ORACLE_RPC_URL: "bad" });
  expect(json).toMatchObject({
    outcome: "pass",
    evidence: { held: String(10n ** 22n), chainId: 4242, validationId: "7" },
  });
  expect((await checkFunded(`0x${"12".repeat(20)}`, [], { ORACLE_RPC_URL: chain.url })).code).toBe(1);
});

test("with no chain to read it is an error that names the fix, and no provider's key", async () => {
  expect(await checkFunded(ZeroAddress)).toMatchObject({ code: 2, json: { reason: expect.stringContaining("--rpc") } });
  const down = await checkFunded(ZeroAddress, ["--rpc", `${api.url}/${SECRET}/down`]);
  expect(down).toMatchObject({ code: 2, json: { outcome: "error" } });
  expect(down.output).not.toContain(SECRET);
});

test.each([
  ["a typo in the claimer", ["--claimer", CLAIMER.replace("C5", "c5")], /checksum/],
  ["a missing input", ["--claimer", CLAIMER], /"route" .* is missing/],
  ["an input without a name", ["--claimer", CLAIMER, "--input", "coast"], /NAME=VALUE/],
])("exits 3 for %s, and calls no one", async (_, args, message) => {
  const before = api.calls.length;
  const { code, json } = await runCli(["check", runConfig, ...args, "--json"], {
    env: { ORACLE_ALLOW_HOSTS: "127.0.0.1" },
  });
  expect([code, json.error, api.calls.length]).toEqual([3, expect.stringMatching(message), before]);
});
