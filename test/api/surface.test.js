import { createApi } from "#src/sdk/client/index.js";
import { holdRepliesToOpenApi, refusal, signedIn, UNLIMITED } from "../support/api.js";
import { tempFile } from "../support/files.js";
import { startWorld } from "../support/world.js";

const OPERATOR_TOKEN = "operator-token-0123456789";
let world, service, strict, operations;
holdRepliesToOpenApi();

beforeAll(async () => {
  world = await startWorld();
  [service, strict] = await Promise.all([
    world.start({ ...UNLIMITED, ORACLE_OPERATOR_TOKEN: OPERATOR_TOKEN, ORACLE_SECRETS_KEY: "" }),
    world.start({
      ORACLE_DATABASE_URL: tempFile("strict.db", ""),
      ORACLE_CALLS_PER_MINUTE: "10",
      ORACLE_TRUSTED_PROXIES: "1",
      ORACLE_CORS_ORIGINS: "https://app.example",
    }),
  ]);
  const { paths } = (await service.get("/openapi.json")).json;
  const sample = (_, name) =>
    /Hash|requestId/.test(name)
      ? `0x${"1".repeat(64)}`
      : name === "id"
        ? "a".repeat(16)
        : name === "name"
          ? "KEY"
          : "0";
  operations = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      path,
      method: method.toUpperCase(),
      url: path.replace(/\{(\w+)\}/g, sample),
    })),
  );
});
afterAll(() => world.stop());

const post = (body, headers) =>
  service.get("/v1/configs/validate", {
    method: "POST",
    body,
    headers: { "content-type": "application/json", ...headers },
  });

test("every operation in the OpenAPI document is served, and needs a token just when it says so", async () => {
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
  for (const { url, method, security, operationId } of operations) {
    const { status, text } = await service.get(url, { method });
    expect([operationId, status === 401]).toEqual([operationId, security.length > 0]);
    expect(`${operationId} ${status} ${text}`).not.toMatch(/^\w+ (405|500|404 .*no such route)/);
  }
});

test("every guarded route of an organization refuses another's admin", async () => {
  const { session } = await signedIn(service, world.admins[1]);
  const headers = { authorization: `Bearer ${session.token}`, "content-type": "application/json" };
  const guarded = operations.filter(({ path, security }) => path.includes("{organization}") && security.length > 0);
  expect(guarded.length).toBeGreaterThan(12);
  for (const { url, method, requestBody, operationId } of guarded) {
    const { status } = await service.get(url, { method, headers, body: requestBody && '{"name":"x"}' });
    expect([operationId, status]).toEqual([operationId, 403]);
  }
});

test("the operator's views are open until there is a token, which alone opens them then", async () => {
  expect((await strict.get("/metrics", { headers: { "x-forwarded-for": "192.0.2.9" } })).text).toContain(
    "oracle_ready",
  );
  expect(await refusal((await signedIn(service, world.admins[0])).getStatus())).toMatch(/^401/);
  expect((await createApi({ ...service, token: OPERATOR_TOKEN }).getStatus()).chainId).toBe(world.chainId);
});

test("without a key it registers configs, and says what secrets need", async () => {
  const admin = await signedIn(service, world.admins[0]);
  expect((await admin.registerConfig(JSON.stringify(world.runningConfig()))).warnings).toEqual([]);
  expect(await refusal(admin.setSecret(0, "KEY", { value: "v", hosts: [] }))).toMatch(/^501.*ORACLE_SECRETS_KEY/);
});

test.each([
  ["is not JSON, without quoting it", ['{"config": hunter2}'], 400, /^(?!.*hunter2).*not JSON/],
  ["has an unknown name", ['{"config": "", "secret": 1}'], 400, /unknown name "secret"/],
  ["has the wrong type", ['{"config": {}}'], 400, /config must be the text of a config/],
  ["is too deep", [`{"config":${"[".repeat(100_000)}${"]".repeat(100_000)}}`], 400, /limit of 32/],
  ["is too large", [" ".repeat(2 * 1024 * 1024 + 1)], 413, /limit of 2 MB/],
  ["is compressed", ["{}", { "content-encoding": "gzip" }], 415, /compressed/],
  ["is a form", ["a=b", { "content-type": "application/x-www-form-urlencoded" }], 415, /application\/json/],
])("refuses a body that %s", async (_, sent, status, detail) => {
  expect((await post(...sent)).json).toMatchObject({ status, detail: expect.stringMatching(detail) });
});

test("refuses a config whose aliases multiply", async () => {
  const levels = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
  const { json } = await post(["a0: &a0 x", ...levels].join("\n"), { "content-type": "application/yaml" });
  expect(json).toMatchObject({ valid: false, problems: [{ message: expect.stringContaining("10,000 values") }] });
});

test.each([
  ["/v1/requests?limit=201", 400, /limit must be a whole number from 1 to 200/],
  ["/v1/requests?claimr=1", 400, /Did you mean "claimer"/],
  ["/v1/requests?outcome=pass&outcome=fail", 400, /one of pass, fail, error/],
  ["/v1/requests?cursor=x", 400, /cursor/],
  ["/v1/requests/0x12", 400, /requestId must be 0x and 64/],
  ["/v1/instances/%zz", 400, /%25/],
  ["/v1/organizations/0/boards/a%00", 400, /one line/],
  ["/v1/nonces", 405, /POST/],
  ["/v1/nothing", 404, /openapi/],
])("answers GET %s with a problem", async (path, status, detail) => {
  expect((await service.get(path)).json).toMatchObject({ status, detail: expect.stringMatching(detail) });
});

test("lets the listed sites call the API, and none the operator's views", async () => {
  const allowed = async ({ url }, path, origin) =>
    (await fetch(url + path, { method: "OPTIONS", headers: { origin } })).headers.get("access-control-allow-origin");
  expect(await allowed(service, "/v1/configs", "https://any.example")).toBe("*");
  expect(await allowed(service, "/v1/operator/stuck", "https://any.example")).toBeNull();
  expect(await allowed(strict, "/v1/configs", "https://app.example")).toBe("https://app.example");
  expect(await allowed(strict, "/v1/configs", "https://any.example")).toBeNull();
  expect((await fetch(`${service.url}/v1/info`)).headers.get("x-content-type-options")).toBe("nosniff");
});

test("limits each caller behind a trusted proxy apart, and never a probe", async () => {
  const from = (forwarded, path = "/v1/info") =>
    fetch(strict.url + path, { headers: { "x-forwarded-for": forwarded } });
  // What stands before the proxy's own entry is the caller's to make up.
  const replies = await Promise.all(Array.from({ length: 30 }, (_, n) => from(`198.51.100.${n}, 192.0.2.1`)));
  const limited = replies.find(({ status }) => status === 429);
  expect(Number(limited.headers.get("retry-after"))).toBeGreaterThan(0);
  expect((await from("192.0.2.2")).status).toBe(200);
  expect((await from("192.0.2.1", "/health")).status).toBe(200);
});
