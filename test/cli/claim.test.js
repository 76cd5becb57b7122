import { AbiCoder } from "ethers";
import { startChain } from "../support/chain.js";
import { runCli } from "../support/cli.js";
import { ask, CONFIG, DAY, mineAt, passOf, STATUS, timeOf } from "../support/contracts.js";
import { tempFile } from "../support/files.js";
import { cliOn, configText } from "../support/on-chain-cli.js";
import { deployPlatform } from "../support/platform.js";
import { startServer } from "../support/server.js";
import { until } from "../support/until.js";

const INPUT = [
  { name: "route", type: "string" },
  { name: "km", type: "uint256" },
];
const ARGUMENTS = ["--input", "route=a=b", "--input", "km=42"];
const ENCODED = AbiCoder.defaultAbiCoder().encode(["string", "uint256"], ["a=b", 42]);
let chain, platform, config, configHash, claimer, cli, id;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain);
  config = tempFile("run.json", configText(0, INPUT));
  ({ configHash } = (await runCli(["hash", config, "--json"])).json);
});
beforeEach(async () => {
  claimer = await chain.wallet();
  cli = cliOn(chain, platform, { CLAIMER_PRIVATE_KEY: claimer });
  id = await platform.challenge(configHash);
});
afterAll(() => chain.stop());

/** Runs `claim`, and settles its request as the service would. */
async function claimAnd(outcome, ...args) {
  const running = cli("claim", id, ...args);
  const { oracle } = platform;
  const find = async () => (await oracle.queryFilter(oracle.filters.ValidationRequested(null, id, claimer.address)))[0];
  const { requestId, input } = (await until("the request is made", find)).args;
  await platform.submit([{ requestId, validationId: id, claimer, outcome }]);
  return { ...(await running), requestId, input };
}

test("encodes the input by the config's file, shows progress, and exits 0 when it is paid", async () => {
  const { code, json, stderr, requestId, input } = await claimAnd("pass", "--config", config, ...ARGUMENTS, "--json");
  expect([code, input]).toEqual([0, ENCODED]);
  expect(json).toMatchObject({ outcome: "pass", delivered: true, requestId });
  expect(stderr).toContain(`Made the request ${requestId}`);
  expect(await cli("claim", id)).toMatchObject({ code: 3, stderr: expect.stringContaining("already passed") });
});

test("takes the input's types and the reason from the service, and exits 1 for a fail", async () => {
  const service = await startServer(({ url }) => ({
    json: url.includes("instances") ? { input: INPUT, configHash } : { outcome: "fail", reason: "ran\u001b 42 km" },
  }));
  const { code, stdout, requestId, input } = await claimAnd("fail", "--url", `${service.url}/oracle/`, ...ARGUMENTS);
  await service.stop();
  expect([code, input, stdout]).toEqual([1, ENCODED, "Failed. You may ask again.\nran  42 km\n"]);
  expect(service.calls.map(({ url }) => url)).toEqual([
    `/oracle/v1/instances/${id}`,
    `/oracle/v1/requests/${requestId}`,
  ]);
});

test("exits 2 for an error, whose fee can be withdrawn", async () => {
  await chain.mined(platform.oracle.setTerms(1000, DAY));
  expect((await claimAnd("error")).code).toBe(2);
  const other = await platform.challenge(CONFIG);
  await ask(platform, other, claimer);
  await chain.mined(platform.oracle.setTerms(0, DAY));
  await mineAt(chain, (await timeOf(chain)) + DAY + 1);
  expect((await cli("withdraw", "--expired", other, "--json")).json.amount).toBe("2000");
});

test("takes up an open request in place of making another, and exits 2 when the time is up", async () => {
  await ask(platform, id, claimer);
  const { code, stderr } = await cli("claim", id, "--timeout", "100ms");
  expect([code, await claimer.getNonce()]).toEqual([2, 1]);
  expect(stderr).toMatch(/already has a request open[^]*Waiting for the result[^]*There is no result yet/);
});

test("says when a pass was not paid, and delivers it on the next run", async () => {
  const token = await chain.deploy("test/fixtures/Tokens.sol", "FreezingToken", [], platform.admins[0]);
  await chain.mined(token.mint(platform.admins[0], 1000));
  await chain.mined(token.approve(platform.manager, 1000));
  await chain.mined(token.freeze(true));
  id = await platform.challenge(configHash, { token });
  expect((await claimAnd("pass")).stdout).toMatch(/^Passed, but not paid\. .*refused the transfer/);
  await chain.mined(token.freeze(false));
  expect(await cli("claim", id)).toMatchObject({ code: 0, stdout: "Passed, and paid.\n" });
  expect((await platform.oracle.getRequest(id, claimer)).status).toBe(STATUS.passed);
});

test("spends nothing on a request that could not be paid, or whose input would be wrong", async () => {
  const upcoming = await platform.challenge(CONFIG, { start: (await timeOf(chain)) + DAY });
  const full = await platform.challenge(CONFIG, { places: 1 });
  await platform.submit([passOf(await ask(platform, full))]);
  for (const [args, message] of [
    [[999], /no instance 999/],
    [[upcoming], /does not start until/],
    [[full], /has paid all its places/],
    [[id, ...ARGUMENTS], /Add --config FILE or --url SERVICE/],
    [[id, "--config", config, "--input", "route=x"], /"km" \(uint256\) is missing/],
    [[id, "--config", tempFile("old.json", configText(0))], /is not the config of instance/],
  ]) {
    const { code, stderr } = await cli("claim", ...args);
    expect([code, stderr]).toEqual([3, expect.stringMatching(message)]);
  }
  expect(await claimer.getNonce()).toBe(0);
});
