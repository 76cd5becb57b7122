import { readFileSync } from "node:fs";
import { createTester, TEST_CLAIMER } from "#src/sdk/testing.js";
import http from "#validators/http/index.js";
import { startServer } from "../support/server.js";

let tester, api, answer;
beforeAll(async () => {
  api = await startServer((call) => (typeof answer === "function" ? answer(call) : answer));
  tester = await createTester({ allowHosts: ["127.0.0.1"] });
});
beforeEach(() => api.calls.splice(0));
afterAll(() => Promise.all([tester.close(), api.stop()]));

function judge(reply, { url = "/", ...options } = {}, { x, type = "string", secrets } = {}) {
  answer = reply;
  const input = x === undefined ? [] : [{ name: "x", type }];
  const config = { validator: "http", input, options: { url: api.url + url, ...options } };
  return tester.judge({ config, input: x === undefined ? {} : { x }, secrets });
}
const OK = { expect: [{ path: "data.user.ok", equals: true }] };
const ERRORS = [{ message: "indexer is behind" }];

describe("statuses", () => {
  test.each([
    [204, { outcome: "pass" }],
    [410, { outcome: "fail" }],
    [304, { outcome: "error", retry: false }],
    [401, { outcome: "error", retry: false }],
    [404, { outcome: "error", retry: false, reason: expect.stringContaining("failOnStatus") }],
    [409, { outcome: "error", retry: true }],
    [429, { outcome: "error", retry: true }],
    [503, { outcome: "error", retry: true }],
  ])("%i", async (status, verdict) => {
    expect(await judge({ status }, { failOnStatus: [410] })).toMatchObject({ ...verdict, evidence: { status } });
  });

  test.each([
    ["120", 120_000],
    ["Sun, 06 Nov 1994 08:49:37 GMT", 37_000],
    ["Sunday, 06-Nov-94 08:49:37 GMT", 37_000],
    ["Sun Nov  6 08:49:37 1994", 37_000],
    ["-5", undefined],
    ["soon", undefined],
  ])("Retry-After: %s", async (value, retryAfterMs) => {
    const verdict = await judge({
      status: 429,
      headers: { "retry-after": value, date: "Sun, 06 Nov 1994 08:49:00 GMT" },
    });
    expect([verdict.retry, verdict.retryAfterMs]).toEqual([true, retryAfterMs]);
  });

  test("a redirect in failOnStatus fails, and is not followed to a page that would pass", async () => {
    const toLogin = ({ url }) => (url === "/" ? { status: 302, headers: { location: "/login" } } : { body: "<html>" });
    expect((await judge(toLogin, { failOnStatus: [302] })).outcome).toBe("fail");
    expect(api.calls).toHaveLength(1);
  });

  test("a 403 that is a rate limit is tried again", async () => {
    expect((await judge({ status: 403, headers: { "x-ratelimit-remaining": "0" } })).retry).toBe(true);
  });
});

describe("replies", () => {
  test.each([
    ["a 500 whose body would pass", { status: 500, json: { data: { user: { ok: true } } } }, "error"],
    ["an empty body", { body: "" }, "error"],
    ["a page", { body: "<h1>Back soon</h1>" }, "error"],
    ["JSON cut short", { body: '{"data":{"user":{"ok":true' }, "error"],
    ["another charset than it says", { body: Buffer.from('{"data":"\xe1"}', "latin1") }, "error"],
    ["a replacement character that was sent", { json: { data: { user: { ok: true } }, name: "\ufffd" } }, "pass"],
    ["over 2 MB", { body: `{}${" ".repeat(2 ** 21)}` }, "error"],
    ["a dropped connection", "reset", "error"],
    ["GraphQL errors alone", { json: { errors: ERRORS } }, "error"],
    ["GraphQL errors in place of the field", { json: { errors: ERRORS, data: { user: null, other: 1 } } }, "error"],
    ["GraphQL errors beside a yes", { json: { errors: ERRORS, data: { user: { ok: true } } } }, "pass"],
    ["GraphQL errors beside a no", { json: { errors: ERRORS, data: { user: { ok: false } } } }, "fail"],
    ["an empty list of errors", { json: { errors: [], data: null } }, "fail"],
  ])("%s", async (_name, reply, outcome) => {
    expect((await judge(reply, OK)).outcome).toBe(outcome);
  });

  test("GraphQL errors never pass for want of a test, or for a value that they left out", async () => {
    const unbanned = { expect: [{ path: "data.user.ban", exists: false }] };
    expect((await judge({ json: { errors: ERRORS, data: null } })).outcome).toBe("error");
    expect((await judge({ json: { errors: ERRORS, data: { user: { ban: null } } } }, unbanned)).outcome).toBe("error");
  });

  test("another API's list of errors does not hide its answer", async () => {
    const verdict = await judge(
      { json: { valid: false, errors: ERRORS } },
      { expect: [{ path: "valid", equals: true }] },
    );
    expect(verdict.outcome).toBe("fail");
  });

  test("an API that hangs is an error that is tried again", async () => {
    expect(await judge("hang", { timeoutMs: 50 })).toMatchObject({ outcome: "error", retry: true });
  });

  test("an echoed secret is hidden wherever the excerpt cuts it", async () => {
    const secrets = { KEY: "Zq7-93hd7aa1-Xw44" };
    for (let padding = 480; padding < 498; padding++) {
      const echo = ({ headers }) => ({ status: 401, body: " ".repeat(padding) + headers.key });
      const { evidence } = await judge(echo, { headers: { key: "{{secrets.KEY}}" } }, { secrets });
      expect(evidence.reply.trim()).toMatch(/^\[secret\]…?$/);
    }
  });
});

describe("templates", () => {
  test.each(['a/b?c=1&d#"x"', "%2e%2e", "é 😀+", "a..b", "{{claimer}}\\"])("%s stays one value", async (x) => {
    const value = "{{input.x}}";
    const options = {
      url: `/u/${value}/runs?a=${value}`,
      query: { b: [value, 2] },
      method: "post",
      body: { c: [value] },
    };
    await judge({}, options, { x });
    const [{ url, body, method, headers }] = api.calls;
    const [path, query] = url.split("?");
    expect(path.split("/").map(decodeURIComponent)).toEqual(["", "u", x, "runs"]);
    expect([...new URLSearchParams(query)].flat()).toEqual(["a", x, "b", x, "b", "2"]);
    expect([method, headers["content-type"], JSON.parse(body)]).toEqual(["POST", "application/json", { c: [x] }]);
  });

  test.each([
    ...["..", ".", "", "/", "../admin", "a\\..\\b", "..;"].map((x) => ["/u/{{input.x}}/runs", x]),
    ["/u/.{{input.x}}", "."],
    ["/u/{{input.x}}{{input.x}}", "."],
  ])("%s cannot climb with %j", async (url, x) => {
    expect(await judge({}, { url }, { x })).toMatchObject({ outcome: "fail", noData: true });
    expect(api.calls).toEqual([]);
  });

  test("input cannot add a header or a cookie", async () => {
    expect((await judge({}, { headers: { a: "{{input.x}}" } }, { x: "1\r\nb: 2" })).outcome).toBe("fail");
    await judge({}, { headers: { Cookie: "a={{input.x}}" } }, { x: "1; admin=1" });
    expect(api.calls.map(({ headers }) => headers.cookie)).toEqual(["a=1%3B%20admin%3D1"]);
  });

  test("a list from the input is a list in the body", async () => {
    await judge({}, { method: "PUT", body: { ids: "{{input.x}}" } }, { type: "uint256[]", x: [1n, 2n ** 64n] });
    expect(JSON.parse(api.calls[0].body)).toEqual({ ids: ["1", "18446744073709551616"] });
  });

  test("a body goes as a form where the header says so", async () => {
    const headers = { "Content-Type": "application/x-www-form-urlencoded" };
    await judge({}, { method: "POST", headers, body: { a: "{{input.x}}", b: 2 } }, { x: "1&b=3" });
    expect(api.calls[0].body).toBe("a=1%26b%3D3&b=2");
  });
});

test.each([
  [{ url: "https://{{claimer}}.example.com/" }, "scheme, host or port"],
  [{ url: "https://example.com{{claimer}}" }, "scheme, host or port"],
  [{ url: "https://example.com:{{chainId}}/" }, "scheme, host or port"],
  [{ url: "{{secrets.URL}}" }, "scheme, host or port"],
  [{ url: "https:///{{claimer}}" }, "starts with https://"],
  [{ url: "example.com/a" }, "starts with https://"],
  [{ url: "file:///a" }, "starts with https://"],
  [{ url: "https://a:b@example.com" }, "Authorization"],
  [{ url: "https://example.com/#{{claimer}}" }, "%23"],
  [{ url: "https://example.com/%2{{claimer}}" }, "%25"],
  [{ url: "https://example.com/?{{claimer}}=1" }, "only in its value"],
  [{ method: "FETCH" }, "must be one of"],
  [{ body: { a: 1 } }, "set method: POST"],
  [{ method: "POST", body: '{"a": 1}' }, "no quotes"],
  [{ method: "POST", body: { "{{claimer}}": 1 } }, "only in a value"],
  [{ headers: { Host: "other" } }, "set by the oracle"],
])("a config with %j is refused", (options, message) => {
  const config = { validator: "http", options: { url: "https://example.com", ...options } };
  expect(() => tester.describe(config)).toThrow(message);
});

describe("examples", () => {
  const local = (text) => text.replace("https://api.example.com", api.url);
  const example = (name) => local(readFileSync(`config/examples/${name}.yaml`, "utf8"));

  test("the starter is a valid config, and is described in a sentence", () => {
    expect(tester.describe(http.starter)).toBe("api.example.com says that data.km is at least 100");
  });

  test.each([
    [100, "pass"],
    [99.9, "fail"],
  ])("running %d km is a %s", async (km, outcome) => {
    answer = { json: { data: { km, status: "active" } } };
    const verdict = await tester.judge({ config: example("http"), secrets: { API_KEY: "example-key" } });
    expect(verdict.outcome).toBe(outcome);
    expect(api.calls).toMatchObject([
      { url: `/runners/${TEST_CLAIMER}?month=3`, headers: { "x-api-key": "example-key" } },
    ]);
  });

  test("only a voter passes the GraphQL example", async () => {
    const votes = { 7: [{ voter: `0x${TEST_CLAIMER.slice(2).toUpperCase()}`, weight: "12" }], 8: [] };
    answer = ({ body }) => ({ json: { data: { votes: votes[JSON.parse(body).variables.id] } } });
    const outcome = async (proposal) =>
      (await tester.judge({ config: example("http-graphql"), input: { proposal } })).outcome;
    expect([await outcome("7"), await outcome("8")]).toEqual(["pass", "fail"]);
  });
});

test("sends large and small numbers without an exponent", async () => {
  const body = { wei: 1e21, text: "1e+21" };
  await judge({}, { method: "POST", query: { least: 1e-7 }, headers: { "x-wei": 1e21 }, body });
  expect(api.calls[0]).toMatchObject({
    url: "/?least=0.0000001",
    headers: { "x-wei": "1000000000000000000000" },
    body: '{"text":"1e+21","wei":1000000000000000000000}',
  });
});

test("an API's hex is text, in which case matters", async () => {
  expect((await judge({ json: "0xab" }, { expect: [{ path: "$", equals: "0xAB" }] })).outcome).toBe("fail");
});
