import { inspect } from "node:util";
import { getBalance, getHead } from "#src/chain/reads.js";
import { MAX_REPLY_BYTES } from "#src/chain/transport.js";
import { startServer } from "../support/server.js";
import { until } from "../support/until.js";
import { failure, only, refusal, useRig } from "./rig.js";

const rig = useRig();
const METHOD = "eth_getBalance";
const ask = (rpc) => getBalance(rpc, `0x${"11".repeat(20)}`);
const http = (status, body, headers) => ({ http: { status, body, headers } });

const FAULTS = [
  ["a 502", http(502, "Bad Gateway"), "outage"],
  ["a dropped connection", "reset", "outage"],
  ["a redirect", http(302, "", { location: "/elsewhere" }), "outage"],
  ["a 200 that is not JSON", http(200, "<html>rate limit</html>"), "outage"],
  ["a 200 with another call's id", { id: 999, result: "0x5" }, "outage"],
  ["another call's revert", { id: 999, ...refusal("execution reverted", 3) }, "outage"],
  ["neither result nor error", {}, "outage"],
  ["a batch", http(200, "[]"), "outage"],
  ["a result of the wrong shape", { result: "" }, "outage"],
  ["a 429", http(429, ""), "rate-limit"],
  ["a rate limit without an id", { id: null, ...refusal("rate limit", -32005) }, "rate-limit"],
  ["a rate limit as a bare string", { error: "too many requests" }, "rate-limit"],
  ["a missing block", refusal("header not found"), "lag"],
  ["a missing method", refusal("Method not found", -32601), "unsupported"],
  ["words never seen before", refusal("gremlins"), "unknown"],
];

test.each(FAULTS)("%s is never a value, and the next provider answers", async (_name, reply, kind) => {
  const bad = await rig.provider(only(METHOD, reply));
  expect(await failure(ask(rig.rpc([bad])))).toMatchObject({ name: "RpcError", kind });
  expect(await ask(rig.rpc([bad, rig.chain]))).toBe(0n);
});

test("a provider that hangs is given up on", async () => {
  const rpc = rig.rpc([await rig.provider(() => "hang")], { timeoutMs: 50 });
  expect(await failure(ask(rpc))).toMatchObject({ kind: "outage", message: expect.stringContaining("within 50 ms") });
});

test("a reply is read only up to its limit", async () => {
  const rpc = await rig.meddled(METHOD, http(200, Buffer.alloc(MAX_REPLY_BYTES + 1, " ")));
  expect(await failure(ask(rpc))).toMatchObject({ kind: "outage", message: expect.stringContaining("over 32 MB") });
});

test("an answer about the call itself is not asked of the next provider", async () => {
  const providers = [
    await rig.provider(only("eth_sendRawTransaction", refusal("nonce too low"))),
    await rig.provider(),
  ];
  expect((await failure(rig.rpc(providers).call("eth_sendRawTransaction", ["0x"]))).kind).toBe("nonce-too-low");
  expect(providers[1].calls).toEqual([]);
});

test.each([
  ["bare", "0x12AB"],
  ["after a word", "Reverted 0x12ab"],
  ["nested", { data: "0x12ab" }],
])("a revert's data is found %s", async (_where, data) => {
  const rpc = await rig.meddled("eth_call", refusal("execution reverted", 3, data));
  expect(await failure(rpc.call("eth_call"))).toMatchObject({ kind: "revert", data: "0x12ab" });
});

test("a provider is left alone for its Retry-After, unless it is the only one", async () => {
  const limited = await rig.provider(only(METHOD, http(429, "", { "retry-after": "600" })));
  const rpc = rig.rpc([limited, rig.chain]);
  for (let round = 0; round < 3; round++) await ask(rpc);
  expect(limited.count(METHOD)).toBe(1);

  const lone = rig.rpc([limited]);
  for (let round = 0; round < 3; round++) expect((await failure(ask(lone))).more.retryAfterMs).toBe(600_000);
  expect(limited.count(METHOD)).toBe(4);
});

test("the preferred provider is returned to, and both turns are logged", async () => {
  let reply = http(503, "");
  const lines = [];
  const note = (_fields, message) => lines.push(message);
  const rpc = rig.rpc([await rig.provider(only(METHOD, () => reply)), rig.chain], { log: { info: note, warn: note } });
  await Promise.all([ask(rpc), ask(rpc), ask(rpc)]);
  reply = { result: "0x7" };
  await until("the first provider answers", async () => (await ask(rpc)) === 7n);
  expect(lines).toEqual(["a provider failed", "a provider answers again"]);
});

test("a distrusted provider is asked last", async () => {
  let reply = { result: "0x2" };
  const providers = [only(METHOD, { result: "0x1" }), only(METHOD, () => reply)];
  const rpc = rig.rpc(await Promise.all(providers.map((meddle) => rig.provider(meddle))));
  expect(await ask(rpc)).toBe(1n);
  rpc.distrust("it left logs out");
  expect(await ask(rpc)).toBe(2n);
  reply = "reset";
  expect(await ask(rpc)).toBe(1n);
});

test("a task runs again as a whole on the next provider", async () => {
  const providers = [await rig.provider(only(METHOD, "reset")), await rig.provider()];
  await rig.rpc(providers).onOneProvider((provider) => getHead(provider).then(() => ask(provider)));
  expect(providers[1].calls.map(({ method }) => method)).toEqual(["eth_chainId", "eth_getBlockByNumber", METHOD]);
});

test("a provider on another chain than the first is never used", async () => {
  const stranger = await rig.provider(only("eth_chainId", { result: "0x1" }));
  const rpc = rig.rpc([await rig.provider(only(METHOD, "reset")), stranger]);
  expect((await failure(ask(rpc))).message).toContain("serves chain 1, not chain 31337");
  await failure(ask(rpc));
  expect(stranger.calls.map(({ method }) => method)).toEqual(["eth_chainId"]);
  expect(await rpc.chainId()).toBe(31337);
});

test("an expected chain outranks the first provider's", async () => {
  const stranger = await rig.provider(only("eth_chainId", { result: "0x1" }));
  expect(await rig.rpc([stranger, rig.chain], { expectChainId: 31337 }).chainId()).toBe(31337);
  const rpc = rig.rpc([stranger], { expectChainId: 31337 });
  for (let round = 0; round < 2; round++) await expect(rpc.chainId()).rejects.toThrow("serves chain 1");
});

test("every call is sent and counted, and the chain is asked for once", async () => {
  const provider = await rig.provider();
  const seen = [];
  const rpc = rig.rpc([provider], { onCall: (...call) => seen.push(call.join(" ")) });
  expect(provider.calls).toEqual([]);
  await Promise.all([ask(rpc), ask(rpc), rpc.chainId()]);
  await failure(rpc.call("eth_nothing"));
  expect(seen).toEqual(["eth_chainId ok", `${METHOD} ok`, `${METHOD} ok`, "eth_nothing unsupported"]);
  expect(provider.count(METHOD)).toBe(2);
});

test.each([200, 401])("no key from a URL is shown, though a reply with status %d echoes it", async (status) => {
  const server = await startServer(({ url, headers: { authorization } }) => {
    const login = Buffer.from(authorization.slice(6), "base64");
    const message = `${url} ${decodeURIComponent(url).toUpperCase()} ${authorization} ${login} ${url.split("=")[1]}`;
    return { status, json: { id: null, error: { code: 1, message, data: { url } } } };
  });
  rig.later(server.stop);
  const lines = [];
  const url = `${server.url.replace("//", "//sEcretUser:sEcret%40pass@")}/v2/sEcret-path?key=sEcret%2Fquery`;
  const error = await failure(ask(rig.rpc([{ url }], { log: { warn: (...line) => lines.push(line) } })));

  expect(server.calls[0].url).toBe("/v2/sEcret-path?key=sEcret%2Fquery");
  expect(server.calls[0].headers.authorization).toBe(`Basic ${btoa("sEcretUser:sEcret@pass")}`);
  expect(lines).toHaveLength(1);
  expect(error.message).toContain(new URL(url).host);
  expect(inspect([error, lines], { depth: 9 })).not.toMatch(new RegExp(`secret|${btoa("sEcretUse")}`, "i"));
});

test("closing ends the calls that are under way, and refuses new ones", async () => {
  const provider = await rig.provider(only(METHOD, "hang"));
  const rpc = rig.rpc([provider]);
  const waiting = failure(ask(rpc));
  await until("the call has arrived", () => provider.count(METHOD));
  await rpc.close();
  expect((await waiting).kind).toBe("outage");
  expect((await failure(ask(rpc))).kind).toBe("outage");
});

test("names the setting when there is no provider", () => expect(ask(rig.rpc([]))).rejects.toThrow("ORACLE_RPC_URL"));
