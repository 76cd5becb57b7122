import { createServer } from "node:http";
import { RpcError } from "#src/chain/types.js";
import { error, fail, HttpError, pass, VerdictError } from "#src/sdk/index.js";
import { createTester, TEST_CLAIMER } from "#src/sdk/testing.js";
import { startServer } from "../support/server.js";

const REQUEST = `0x${"ab".repeat(32)}`;
let act;
const probe = {
  name: "probe",
  description: "Does what the test says.",
  options: {
    type: "object",
    properties: {
      address: { type: "string", format: "address" },
      list: { type: "array", items: { anyOf: [{ type: "string", format: "uint" }, { type: "boolean" }] } },
      expect: { $ref: "expect" },
      of: { type: "array", items: { $ref: "rule" } },
    },
  },
  unfilled: ["raw"],
  judge: (context) => act(context),
};

let tester, api;
beforeAll(async () => {
  api = await startServer(({ headers }) => ({ json: { headers } }));
  tester = await createTester({ validators: [probe], allowHosts: ["127.0.0.1", "127.0.0.2"] });
});
beforeEach(() => api.calls.splice(0));
afterAll(() => Promise.all([tester.close(), api.stop()]));

function run(action, { options = {}, declared = [], on = tester, ...claim } = {}) {
  act = action;
  return on.judge({ config: { validator: "probe", input: declared, options }, requestId: REQUEST, ...claim });
}
const text = (x) => ({ declared: [{ name: "x", type: "string" }], input: { x } });
const throwing = (thrown) => () => Promise.reject(thrown);
const allOf = async ({ options, judge }) =>
  (await Promise.all(options.of.map((rule) => judge(rule)))).find(({ outcome }) => outcome !== "pass") ?? pass();

describe("options", () => {
  test("are filled once, except in expect, inner rules and what is unfilled", async () => {
    const kept = {
      raw: "{{claimer}}",
      expect: [{ path: "a", equals: "{{claimer}}" }],
      of: [{ validator: "probe", options: { a: "{{claimer}}" } }],
    };
    const options = { ...kept, deep: [{ a: "{{ claimer }} {{chainId}} {{validationId}} {{input.x}}" }] };
    const { evidence } = await run((context) => pass(context.options), {
      options,
      ...text("{{secrets.KEY}} $&"),
      validationId: 7,
      secrets: { KEY: "not-for-claimers" },
    });
    expect(evidence).toEqual({ ...kept, deep: [{ a: `${TEST_CLAIMER} 31337 7 {{secrets.KEY}} $&` }] });
  });

  test.each([
    [{ address: "{{input.x}}" }, { outcome: "fail", noData: true }],
    [{ list: [true, "{{input.x}}"] }, { outcome: "fail", reason: expect.stringContaining("options.list[1]") }],
    [{ address: "{{secrets.KEY}}" }, { outcome: "error", retry: false }],
  ])("%j is checked again once it is filled", async (options, verdict) => {
    expect(await run(() => pass(), { options, ...text("nonsense"), secrets: { KEY: "other" } })).toMatchObject(verdict);
  });

  test("input that cannot be decoded fails", async () => {
    expect(await run(() => pass(), { ...text(), input: "0x01" })).toMatchObject({ outcome: "fail", noData: true });
  });

  test("a validator sees none of the operator's keys", async () => {
    const { evidence } = await run(({ settings }) => pass({ names: Object.keys(settings) }));
    expect(evidence.names.filter((name) => /key|rpcUrl|database/i.test(name))).toEqual([]);
  });
});

describe("a validator that goes wrong", () => {
  test.each([
    ["throws", throwing(new TypeError("oops")), true],
    ["throws nothing", throwing(undefined), true],
    ["throws what has no text", throwing(Object.create(null)), false],
    ["returns true", () => true, false],
    ["returns no reason", () => ({ outcome: "pass" }), false],
    ["scores NaN", () => pass({}, { score: { value: NaN, ranking: "total", unit: "points" } }), false],
    ["gives evidence that throws", () => pass({ a: { toJSON: () => JSON.parse("") } }), false],
    ["meets a slow API", throwing(new HttpError("timeout", "slow")), true],
    ["is refused a call", throwing(new HttpError("refused", "no")), false],
    ["meets a provider's outage", throwing(new RpcError("outage", "down")), true],
    ["needs what the provider lacks", throwing(new RpcError("unsupported", "no")), false],
    ["has no chain", ({ chain }) => chain.getBlock(), false],
    ["judges itself for ever", ({ judge }) => judge({ validator: "probe", options: {} }), false],
    ["judges an unknown rule", ({ judge }) => judge({ validator: "nobody", options: {} }), false],
  ])("is an error when it %s", async (_name, action, retry) => {
    expect(await run(action)).toMatchObject({ outcome: "error", retry });
  });

  test("what it threw is evidence, and not the public reason", async () => {
    const { reason, evidence } = await run(throwing(new Error("Jane's address")));
    expect([reason, evidence]).toEqual(['the validator "probe" broke down', { thrown: "Jane's address" }]);
  });

  test("a thrown verdict stands", async () => {
    expect(await run(throwing(new VerdictError(fail("no"))))).toEqual({ outcome: "fail", reason: "no", evidence: {} });
  });

  test("one that never returns is an error, and its signal is aborted", async () => {
    const hasty = await createTester({ validators: [probe], settings: { judgeTimeout: "20ms" } });
    let signal;
    const verdict = await run((context) => new Promise(() => (signal = context.signal)), { on: hasty });
    await hasty.close();
    expect([verdict.reason, verdict.retry, signal.aborted]).toEqual([expect.stringContaining("20 ms"), true, true]);
  });

  test("the caller's signal ends an attempt", async () => {
    const controller = new AbortController();
    const verdict = await run(() => new Promise(() => controller.abort()), { signal: controller.signal });
    expect(verdict).toMatchObject({ outcome: "error", retry: true });
  });

  test("its verdict is made small, and fit for any database", async () => {
    const evidence = { big: 2n ** 64n, "a\0": "\0\ud800", nan: NaN };
    Object.assign(evidence, { self: evidence, huge: new Array(100_000).fill("x".repeat(50)) });
    const verdict = await run(() => error(`\x1b[2J\n${"y".repeat(5000)}`, evidence, { retryAfterMs: Infinity }));
    const stored = JSON.stringify(verdict);
    expect(JSON.parse(stored)).toEqual(verdict);
    expect(verdict.evidence.big).toBe("18446744073709551616");
    expect(stored).not.toMatch(/\\u|\\n/);
    expect(stored.length).toBeLessThan(20_000);
  });
});

describe("Idempotency-Key", () => {
  const keys = () =>
    Object.fromEntries(api.calls.splice(0).map(({ url, headers }) => [url, headers["idempotency-key"]]));

  test("is the request's id, with a suffix from the second call on", async () => {
    await run(async ({ http }) => {
      for (const path of ["a", "b"]) await http({ url: `${api.url}/${path}`, headers: { "Idempotency-Key": "mine" } });
      return pass();
    });
    expect(keys()).toEqual({ "/a": REQUEST, "/b": `${REQUEST}-2` });
  });

  test("stays with its rule, whichever inner rule calls first", async () => {
    const of = ["a", "b"].map((path) => ({ validator: "http", options: { url: `${api.url}/${path}` } }));
    await run(allOf, { options: { of } });
    const first = keys();
    await run(async ({ options, judge }) => (await judge(options.of[1]), judge(options.of[0])), { options: { of } });
    expect(keys()).toEqual(first);
    expect(first).toEqual({ "/a": REQUEST, "/b": expect.stringMatching(`^${REQUEST}-\\w+$`) });
  });
});

describe("secrets", () => {
  const here = (value) => ({ value, hosts: ["127.0.0.1"] });
  const there = (value) => ({ value, hosts: ["127.0.0.2"] });
  const sending = (url, name) => ({ validator: "http", options: { url, headers: { key: `{{secrets.${name}}}` } } });

  test("a missing one is named before any API is called", async () => {
    const options = { url: api.url, expect: [{ path: "a", equals: "{{secrets.ANSWER}}" }] };
    const verdict = await tester.judge({ config: { validator: "http", options } });
    expect([verdict.outcome, verdict.reason, api.calls]).toEqual(["error", expect.stringContaining("ANSWER"), []]);
  });

  test("one is not sent to a host that it was not stored for", async () => {
    const verdict = await tester.judge({ config: sending(api.url, "KEY"), secrets: { KEY: there("k") } });
    expect([verdict.outcome, verdict.retry, api.calls]).toEqual(["error", false, []]);
  });

  test("two rules may each send their own to their own host", async () => {
    const other = createServer((request, response) => response.end((other.key = request.headers.key)));
    await new Promise((resolve) => other.listen(0, "127.0.0.2", resolve));
    const of = [sending(`http://127.0.0.2:${other.address().port}`, "B"), sending(api.url, "A")];
    const verdict = await run(allOf, { options: { of }, secrets: { A: here("first-key"), B: there("second-key") } });
    other.close();
    expect([verdict.outcome, api.calls[0].headers.key, other.key]).toEqual(["pass", "first-key", "second-key"]);
  });

  test("one cannot be handed to an inner rule that calls another host", async () => {
    const handOver = ({ secret, judge }) =>
      judge({ validator: "http", options: { url: `${api.url}/${btoa(secret("KEY"))}`, method: "GET" } });
    const verdict = await run(handOver, { secrets: { KEY: there("second-key") } });
    expect([verdict.outcome, api.calls]).toEqual(["error", []]);
  });

  test("a hidden answer is stored for no host, and stops no call", async () => {
    const options = { url: api.url, expect: [{ path: "headers['user-agent']", equals: "{{secrets.ANSWER}}" }] };
    const secrets = { ANSWER: { value: "validator-oracle", hosts: [] } };
    const verdict = await tester.judge({ config: { validator: "http", options }, secrets });
    expect(verdict.outcome).toBe("pass");
    expect(JSON.stringify(verdict)).not.toContain("validator-oracle");
  });

  test("none is left in a reason, a key, a number or a score", async () => {
    const leak = ({ secret }) => {
      const pin = secret("PIN");
      return pass({ [pin]: Number(pin) }, { reason: pin, score: { value: 1, ranking: "total", unit: pin } });
    };
    expect(await run(leak, { secrets: { PIN: "918273" } })).toEqual({
      outcome: "pass",
      reason: "[secret]",
      evidence: { "[secret]": "[secret]" },
      score: { value: 1, ranking: "total", unit: "[secret]" },
    });
  });
});

test("an inner rule may be judged for another claim", async () => {
  const other = `0x${"11".repeat(20)}`;
  const of = [{ validator: "probe", options: { who: "{{claimer}}" } }];
  const action = ({ options, judge }) => (options.of ? judge(options.of[0], { claimer: other }) : pass(options));
  expect((await run(action, { options: { of } })).evidence).toEqual({ who: other });
});

test("the tester refuses a setting that does not exist, and a name that is taken", async () => {
  await expect(createTester({ settings: { judgeTimeot: "1s" } })).rejects.toThrow("judgeTimeout");
  await expect(createTester({ validators: [{ ...probe, name: "http" }] })).rejects.toThrow("is taken");
});
