import { readFileSync } from "node:fs";
import { createTester, TEST_CLAIMER } from "#src/sdk/testing.js";
import script from "#validators/script/index.js";
import { startChain } from "../support/chain.js";
import { startServer } from "../support/server.js";

const ORDERS = {
  1: { buyer: TEST_CLAIMER, state: "paid", depositWei: "1000" },
  2: { buyer: TEST_CLAIMER, state: "open", depositWei: "1000" },
  3: { buyer: TEST_CLAIMER, state: "paid", depositWei: `1${"0".repeat(30)}` },
};
let chain, api, tester;

beforeAll(async () => {
  chain = await startChain();
  api = await startServer(({ url, headers }) => {
    const [, name, id] = url.split("/");
    if (name === "orders") return ORDERS[id] ? { json: ORDERS[id] } : { status: 404 };
    if (name === "status") return { status: Number(id), json: {} };
    if (name === "runners") return { json: { km: 120 } };
    return (
      { hang: "hang", reset: "reset", html: { body: "<p>" } }[name] ?? {
        json: { note: "private", key: headers["x-key"] },
      }
    );
  });
  const settings = { sandboxTimeout: "100s", sandboxChainReads: 10 };
  tester = await createTester({ rpcUrl: chain.url, allowHosts: ["127.0.0.1"], settings });
});
afterAll(() => Promise.all([tester.close(), api.stop(), chain.stop()]));

const configOf = (source, options) => ({
  validator: "script",
  options: { source: source.replaceAll("$API", api.url), ...options },
});
const judge = (source, claim = {}, options = {}) => tester.judge({ config: configOf(source, options), ...claim });
const local = (yaml) => yaml.replaceAll("https://api.example.com", api.url);

test.each([
  [1, "pass", "the rule is met"],
  [2, "fail", "the order is not paid"],
  [3, "fail", "the balance is below the deposit"],
  [4, "fail", "there is no such order"],
])("the example judges order %i as a %s", async (order, outcome, reason) => {
  const config = local(readFileSync("config/examples/script.yaml", "utf8"));
  const verdict = await tester.judge({ config, input: { order }, secrets: { API_KEY: "sample-key" } });
  expect(verdict).toMatchObject({ outcome, reason });
  expect(api.calls.at(-1).headers).toMatchObject({ "x-api-key": "sample-key", "idempotency-key": expect.any(String) });
});

test("the starter passes a runner whose account is in use, and fails an unused one", async () => {
  const wallet = await chain.wallet();
  const claim = { config: local(script.starter), claimer: wallet.address };
  expect((await tester.judge(claim)).outcome).toBe("fail");
  await chain.mined(wallet.sendTransaction({ to: TEST_CLAIMER }));
  expect(await tester.judge(claim)).toMatchObject({ outcome: "pass", evidence: { km: 120 } });
});

describe("the verdict", () => {
  test.each([
    ["return true", { outcome: "pass" }],
    ["return false", { outcome: "fail", reason: "the script refuses the claim" }],
    ['console.log("hi"); return pass({ big: 2n ** 70n })', { evidence: { big: String(2n ** 70n), logs: ["hi"] } }],
    ["return fail(`${validationId + 1n} on ${chainId}`, [1])", { reason: "1 on 31337", evidence: { value: [1] } }],
  ])("of `%s` is clear", async (source, expected) => {
    expect(await judge(source)).toMatchObject(expected);
  });

  test.each([
    "pass()",
    "return 1",
    "return 0",
    'return "true"',
    "return null",
    "return pass",
    "return fail(404)",
    "return { outcome: 'PASS' }",
    "return Functions.encodeUint256(1)",
    "return (",
    "return input.typo === 1",
    "const all = secrets; return all.KEY === 1",
    "return pass('a'.repeat(2e5))",
    "const a = {}; a.a = a; return pass(a)",
  ])("of `%s` is an error that is not tried again", async (source) => {
    expect(await judge(source)).toMatchObject({ outcome: "error", retry: false });
  });

  test("of a throw is an error, whose message only the evidence holds", async () => {
    const verdict = await judge('throw Error((await (await fetch("$API")).json()).note)');
    expect(verdict).toMatchObject({ outcome: "error", reason: "the script ended with an error", retry: true });
    expect(verdict.evidence.thrown).toBe("private");
  });

  test("keeps a reason that was made of an API's reply out of public view", async () => {
    const verdict = await judge('return fail("it says " + (await (await fetch("$API")).json()).note)');
    expect(verdict).toMatchObject({ reason: "the script refuses the claim", evidence: { reason: "it says private" } });
  });

  test("of a script that loops is an error", async () => {
    const brief = await createTester({ settings: { sandboxTimeout: "200ms" } });
    const verdict = await brief.judge({ config: configOf("for (;;);") }).finally(brief.close);
    expect(verdict).toMatchObject({ outcome: "error", evidence: { thrown: "script runtime exceeded" } });
  });
});

describe("an outage", () => {
  const careless = (path) =>
    `return !(await Functions.makeHttpRequest({ url: "$API/${path}", timeout: ${path === "hang" ? 20 : 100_000} })).error`;

  test.each(["status/503", "status/429", "status/401", "reset", "html", "hang"])(
    "at %s is an error, though the script says fail",
    async (path) => {
      expect(await judge(careless(path))).toMatchObject({ outcome: "error", retry: true });
    },
  );

  test("is an error when the script stops waiting, never waits, or runs out of calls", async () => {
    const race = 'return Promise.race([fetch("$API/hang"), new Promise((done) => setTimeout(done, 20, false))])';
    expect((await judge(race)).outcome).toBe("error");
    expect((await judge('return Boolean(fetch("$API").ok)')).outcome).toBe("error");
    const many = 'for (let n = 0; n < 6; n++) if (!(await fetch("$API")).ok) return false; return true';
    expect((await judge(many)).outcome).toBe("error");
  });

  test("is not a status in failOnStatus", async () => {
    expect((await judge(careless("status/404"))).outcome).toBe("fail");
    expect((await judge(careless("status/403"), {}, { failOnStatus: [403] })).outcome).toBe("fail");
  });

  test("of one API leaves a pass that another API gave", async () => {
    expect((await judge('await fetch("$API/reset"); return (await fetch("$API")).ok')).outcome).toBe("pass");
  });

  test("of the chain cannot be caught", async () => {
    const node = await startServer(() => ({ status: 503 }));
    const cutOff = await createTester({ rpcUrl: chain.url, settings: { otherChains: `other=${node.url}` } });
    const config = configOf('return chain.on("other").getBalance(claimer).then(() => true, () => false)');
    const verdict = await cutOff.judge({ config }).finally(() => Promise.all([cutOff.close(), node.stop()]));
    expect(verdict).toMatchObject({
      outcome: "error",
      retry: true,
      reason: expect.stringMatching(/chain could not be read/),
    });
  });
});

describe("the chain", () => {
  test("is read at the request's block", async () => {
    const feed = await chain.deploy("test/fixtures/PriceFeed.sol", "PriceFeed", [5]);
    const block = await chain.provider.getBlockNumber();
    await chain.mined(feed.setPrice(6));
    const source = `
      const { Interface } = await import("npm:ethers@6");
      const feed = new Interface(["function latest() returns (int256, string)"]);
      const { data } = await chain.call({ to: "${feed.target}", data: feed.encodeFunctionData("latest") });
      const events = await chain.getLogs({ address: "${feed.target}", fromBlock: 0n });
      const { value } = await chain.getTransaction(events[0].transactionHash);
      const { number } = await chain.getBlock();
      return pass({ price: feed.decodeFunctionResult("latest", data)[0], count: events.length, type: typeof value, number });`;
    expect((await judge(source, { block })).evidence).toEqual({ price: "5", count: 1, type: "bigint", number: block });
  });

  test.each([
    'chain.getBalance("nobody")',
    "chain.call()",
    'chain.getBlock("latest")',
    "(async () => { for (;;) await chain.getBlock(); })()",
  ])("refuses %s with an error that is not tried again", async (read) => {
    expect(await judge(`await ${read}.catch(() => {}); return false`)).toMatchObject({
      outcome: "error",
      retry: false,
    });
  });
});

describe("secrets", () => {
  const echo = 'return pass(await (await fetch("$API/echo", { headers: { "x-key": secrets.KEY } })).json())';

  test("reach a script only if it names them, and never its evidence", async () => {
    const secrets = { KEY: "sample-key-1", OTHER: "sample-key-2" };
    expect((await judge(echo, { secrets })).evidence.key).toBe("[secret]");
    const names = "return pass({ names: Object.keys(secrets) })";
    expect((await judge(names, { secrets })).evidence.names).toEqual([]);
    expect((await judge(names, { secrets }, { secrets: ["OTHER"] })).evidence.names).toEqual(["OTHER"]);
  });

  test("go to no host that they were not stored for, in any disguise", async () => {
    const before = api.calls.length;
    const source = 'return (await fetch("$API/" + [...secrets.KEY].reverse().join("-"))).ok';
    const verdict = await judge(source, { secrets: { KEY: { value: "sample-key", hosts: ["api.example.com"] } } });
    expect(verdict).toMatchObject({ outcome: "error", retry: false });
    expect([verdict.evidence.unanswered[0], api.calls.length]).toEqual([
      expect.stringMatching(/not stored for/),
      before,
    ]);
  });

  test("that are missing end as an error that names them", async () => {
    expect(await judge(echo)).toMatchObject({ outcome: "error", reason: expect.stringMatching(/KEY is missing/) });
  });
});

test.each([
  ['fetch("$API/{{claimer}}")', {}, /not filled in a script. Use the variable claimer/],
  ["const { KEY } = secrets", {}, /List their names in the option secrets/],
  ["return true", { hosts: ["https://api.example.com"] }, /hosts\[0\].*no scheme/],
  ["return true", { failOnStatus: [503] }, /failOnStatus/],
])("refuses the config of `%s` with %j", (source, options, message) => {
  expect(() => tester.describe(configOf(source, options))).toThrow(message);
});

test("describes the rule without its source", () => {
  expect(tester.describe(configOf("return true", { hosts: ["api.example.com"] }))).toMatch(
    /script accepts the claim, after asking api\.example\.com/,
  );
});
