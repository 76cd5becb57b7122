// Every source here runs in our sandbox and in `simulateScript`. None calls anything but this file's own server.
import { fork } from "node:child_process";
import { once } from "node:events";
import { gzipSync } from "node:zlib";
import { tempFolder } from "../support/files.js";
import { startServer } from "../support/server.js";
import { PROBES } from "./probes.js";
import { startSandbox, withText } from "./runs.js";

const REPLIES = {
  json: { json: { price: 1.5, name: "é" }, headers: { "x-twice": ["a", "b"] } },
  html: { body: "<p>closed</p>" },
  empty: { body: "" },
  bom: { body: '\ufeff{"a":1}' },
  latin1: { body: Buffer.from("café", "latin1"), headers: { "content-type": "text/plain; charset=iso-8859-1" } },
  gzip: { body: gzipSync("unpacked"), headers: { "content-encoding": "gzip" } },
  moved: { status: 302, headers: { location: "/json" } },
  hang: "hang",
  reset: "reset",
};

function answer({ method, url, headers, body }) {
  const [, name, number] = url.split(/[/?]/);
  if (name === "status") return { status: Number(number), json: { status: number } };
  if (name === "size") return { body: "a".repeat(Number(number)) };
  const { "content-type": type, accept, authorization, "x-test": test } = headers;
  return REPLIES[name] ?? { json: { method, url, body, type, accept, authorization, test } };
}

const PATIENT = { sandboxTimeout: 100_000, sandboxCallTimeout: 100_000 };
const usual = startSandbox(PATIENT);
const roomy = startSandbox({ ...PATIENT, sandboxResultBytes: 65_536, sandboxCalls: 1000 });
let api, simulator;

beforeAll(async () => {
  api = await startServer(answer);
  // The toolkit names its temporary file by the millisecond, so it gets a folder of its own.
  const env = { PATH: process.env.PATH, TZ: "UTC", LANG: "en_US.UTF-8", TMPDIR: tempFolder(), DENO_DIR: tempFolder() };
  simulator = fork("test/fixtures/simulate.js", { env, execArgv: [], serialization: "advanced" });
});
afterAll(() => Promise.all([simulator.kill(), api.stop(), usual.stop(), roomy.stop()]));

async function runInBoth(sandbox, source) {
  const input = { args: [api.url, "two words"], bytesArgs: ["0x01ff"], secrets: { key: "sample-value" } };
  simulator.send({ settings: sandbox.settings, input: { source, ...input } });
  const [[theirs], ours] = await Promise.all([once(simulator, "message"), sandbox.run(source, input)]);
  return { ours, theirs: withText(theirs) };
}

const probing = (expressions) => `
  const api = args[0];
  const node = await import("node:crypto");
  const call = (path, options) => Functions.makeHttpRequest({ url: api + path, timeout: 100000, ...options });
  const hex = (bytes) => [...new Uint8Array(bytes)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const utf8 = (text) => new TextEncoder().encode(text);
  const said = (act) => { try { act(); } catch (error) { return error.message; } };
  const seen = [];
  for (const probe of [${expressions.map((expression) => `async () => (${expression})`).join(",\n")}]) {
    seen.push(await probe().then((value) => ({ value }), (error) => ({ threw: error.name })));
  }
  return utf8(JSON.stringify(seen, (key, value) => (typeof value === "bigint" ? value + "n" : value)));`;

test.each(Object.entries(PROBES))("matches the simulator on %s", async (_topic, expressions) => {
  const { ours, theirs } = await runInBoth(roomy, probing(expressions));
  const byExpression = ({ text, error, logs }) => {
    if (error) throw new Error([error, ...logs].join("\n"));
    return Object.fromEntries(JSON.parse(text).map((seen, index) => [expressions[index], seen]));
  };
  expect(byExpression(ours)).toEqual(byExpression(theirs));
});

const CRASHED = "syntax error, RAM exceeded, or other error";
const NOT_BYTES = "returned value not an ArrayBuffer or Uint8Array";

test.each([
  ["a view on part of a buffer", "return new Uint8Array([1, 2, 3]).subarray(1) // end", { result: "0x0203" }],
  ["an ArrayBuffer", "return Promise.resolve(new Uint8Array([10]).buffer)", { result: "0x0a" }],
  ["no bytes", "return new Uint8Array()", { result: "0x" }],
  ["256 bytes", "return Buffer.alloc(256, 1)", { result: `0x${"01".repeat(256)}` }],
  ["257 bytes", "return Buffer.alloc(257)", { error: "response >256 bytes" }],
  ["another typed array", "return new Uint16Array(1)", { error: NOT_BYTES }],
  ["nothing", "Functions.encodeUint256(1)", { error: NOT_BYTES }],
  ["a thrown error", 'throw new TypeError("two\\nlines é")', { error: "two\nlines é" }],
  ["a thrown string", 'await Promise.reject("plain")', { error: "plain" }],
  ["a thrown null", "throw null", { error: "invalid value thrown of type object" }],
  ["endless recursion", "const f = () => 1 + f(); f()", { error: "Maximum call stack size exceeded" }],
  ["a syntax error", "return (1 +", { error: CRASHED }],
  ["a static import", 'import { Buffer } from "node:buffer"; return Buffer.alloc(1)', { error: CRASHED }],
  ["a throw in a timer", "await new Promise(() => setTimeout(() => null.a))", { error: CRASHED }],
  [
    "TypeScript",
    `enum Unit { Kg = 2 } type Pair<T> = [T, T]; abstract class Base { constructor(protected readonly n: number) {} }
     class Scale extends Base { get value(): number { return this.n! * Unit.Kg; } }
     return new Uint8Array([new Scale(3).value, 1] satisfies Pair<number> as number[]);`,
    { result: "0x0601" },
  ],
  ["type arguments that are valid JavaScript", "return new Uint8Array(new Set<number>([7]))", { result: "0x07" }],
  ["comparisons that look like them", "const a = 1; return new Uint8Array([a < 2 && 3 > (a)])", { result: "0x01" }],
  [
    "a sixth call, when the first was refused",
    `await fetch("nowhere");
     for (let n = 0; n < 4; n++) await fetch(args[0] + "/json");
     const sixth = await fetch(args[0] + "/json");
     throw Error(sixth.status + (await sixth.text()));`,
    { error: '429{"error":"Exceeded maximum of 5 HTTP queries"}' },
  ],
])("ends as the simulator does with %s", async (_name, source, expected) => {
  const { ours, theirs } = await runInBoth(usual, source);
  expect(ours).toMatchObject(expected);
  expect(theirs).toMatchObject(expected);
});

test.each([
  ["the time of a run", { sandboxTimeout: 300 }, "for (;;);", "script runtime exceeded"],
  ["memory", { sandboxMemoryMb: 32 }, "for (const kept = []; ; ) kept.push(Array(1e5).fill(1.5));", CRASHED],
  [
    "the time of a call",
    { sandboxCallTimeout: 50 },
    'const reply = await fetch(args[0] + "/hang"); throw Error(reply.status + (await reply.text()));',
    '400{"error":"HTTP query exceeded time limit of 50ms"}',
  ],
])("ends as the simulator does at the operator's limit on %s", async (_name, limits, source, error) => {
  const sandbox = startSandbox({ ...PATIENT, ...limits });
  const { ours, theirs } = await runInBoth(sandbox, source).finally(sandbox.stop);
  expect([ours.error, theirs.error]).toEqual([error, error]);
});

test.each([
  ["a gzipped reply", 'return (await fetch(args[0] + "/gzip")).text()', "unpacked"],
  ["a Request", 'return (await fetch(new Request(args[0] + "/json"))).status', "200"],
  ["a method in lower case", 'return (await fetch(args[0], { method: "patch" })).status', "200"],
  ["two dollar signs", 'return "$$"', "$$"],
  ["an unhandled rejection", 'Promise.reject(1); await new Promise((done) => setTimeout(done)); return "on"', "on"],
  ["a power of ten", "return 10 ** Number(-5)", "0.000009999999999999999"],
])("differs from the simulator, as the docs say, on %s", async (_name, body, text) => {
  const { ours, theirs } = await runInBoth(usual, `return Functions.encodeString(await (async () => { ${body} })())`);
  expect(ours.text).toBe(text);
  expect(theirs.text).not.toBe(text);
});
