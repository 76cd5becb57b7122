import { createSandbox, sandboxFor } from "#src/sandbox/sandbox.js";
import { runScript } from "#src/sdk/sandbox.js";
import { startServer } from "../support/server.js";
import { until } from "../support/until.js";
import { startSandbox } from "./runs.js";

const CRASHED = "syntax error, RAM exceeded, or other error";
const OK = 'return Functions.encodeString("ok")';

const sandbox = startSandbox({
  sandboxTimeout: 100_000,
  sandboxCallTimeout: 100_000,
  sandboxMemoryMb: 32,
  sandboxWorkers: 1,
});
const { run } = sandbox;
let api, gate;

beforeAll(async () => {
  api = await startServer(async ({ url, headers }) => {
    if (url.startsWith("/gate")) await gate;
    return url === "/hang" ? "hang" : { json: { url, key: headers["x-key"] } };
  });
});
afterAll(() => Promise.all([sandbox.stop(), api.stop()]));

const callsTo = (path) => api.calls.filter(({ url }) => url.startsWith(path)).length;

/** Holds the calls to /gate until the function that it gives is called. */
function closeGate() {
  let open;
  gate = new Promise((resolve) => (open = resolve));
  return open;
}

describe("a source that misbehaves", () => {
  test.each([
    ["loops", "for (;;);"],
    ["loops through promises", "for (;;) await null;"],
    ["loops through timers", "for (;;) await new Promise((done) => setTimeout(done));"],
    ["backtracks", '/(a+)+$/.test("a".repeat(60) + "b");'],
    ["waits for nothing", "await new Promise(() => {});"],
    ["waits for a silent API", 'await fetch(args[0] + "/hang");'],
  ])("runs out of time when it %s, and keeps its log", async (_name, source) => {
    const brief = startSandbox({ sandboxTimeout: 1000, sandboxCallTimeout: 100_000 });
    const { error, logs } = await brief
      .run(`console.log("before"); ${source}`, { args: [api.url] })
      .finally(brief.stop);
    expect([error, logs[0]]).toEqual(["script runtime exceeded", "before"]);
  });

  test.each([
    ["keeps buffers", "for (const kept = []; ; ) kept.push(new Uint8Array(1e6));", CRASHED],
    ["keeps small objects", "for (let list; ; ) list = { list };", CRASHED],
    ["catches running out of memory", `try { new Uint8Array(64e6); } catch {} ${OK}`, CRASHED],
    ["recurses", "(function f() { f(); })();", "Maximum call stack size exceeded"],
    ["nests its code too deep", `return ${"[".repeat(200_000)}`, CRASHED],
    ["floods the log", 'for (;;) try { console.log("a".repeat(1e5)); } catch {}', "log >8388608 characters"],
    ["floods its calls", 'for (;;) fetch(args[0] + "/flood", { method: "POST", body: "a".repeat(2000) });', CRASHED],
    ["returns megabytes", "return new Uint8Array(10e6);", "response >256 bytes"],
    ["is too long", " ".repeat(2 ** 20 + 1), "source >1048576 bytes"],
    ["throws nothing readable", 'throw new Error("");', "the source threw an error with no message"],
    ["throws a page", 'throw "a".repeat(1e6);', `${"a".repeat(4096)}…`],
    ["throws what throws", "throw new (class extends Error { get name() { throw 1; } })();", CRASHED],
    [
      "asks for endless key stretching",
      `await crypto.subtle.deriveBits({ iterations: 2e9 }, null, 256);`,
      "iterations must be from 0 to 1000000 in this sandbox",
    ],
  ])("ends as its own error when it %s, and the next run is sound", async (_name, source, error) => {
    expect((await run(source, { args: [api.url] })).error).toBe(error);
    expect((await run(OK)).text).toBe("ok");
  });
});

describe("runs beside each other", () => {
  test("leave nothing for the next: no global, prototype, module, timer or random seed", async () => {
    const source = `
      const { ethers } = await import("npm:ethers@6");
      const seen = [globalThis.mark, [].mark, Buffer.mark, ethers.Wallet.mark, secrets.mark];
      globalThis.mark = Array.prototype.mark = Buffer.mark = ethers.Wallet.mark = 1;
      setTimeout(() => console.log("late"));
      return Functions.encodeString(JSON.stringify([Math.random(), ...seen]));`;
    const first = await run(source, { secrets: { mark: "first-secret" } });
    const second = await run(`await new Promise((done) => setTimeout(done, 5)); ${source}`);
    const [random, ...seen] = JSON.parse(second.text);
    expect([seen, second.logs]).toEqual([[null, null, null, null, null], []]);
    expect(random).not.toBe(JSON.parse(first.text)[0]);
  });

  test("wait on HTTP without holding a worker, and each keeps its own state", async () => {
    const open = closeGate();
    const source = `
      const kept = new Uint8Array(Number(args[1]) === 0 ? 14e6 : 10).fill(Number(args[1]) + 1);
      const { url } = await (await fetch(args[0] + "/gate/many/" + args[1])).json();
      return Functions.encodeString(url + " " + kept.at(-1));`;
    const runs = Array.from({ length: 30 }, (_, n) => run(source, { args: [api.url, String(n)] }));
    await until("all thirty wait at once", () => callsTo("/gate/many") === 30);
    expect((await run(OK)).text).toBe("ok");
    open();
    const texts = (await Promise.all(runs)).map(({ text }) => text);
    expect(texts).toEqual(Array.from({ length: 30 }, (_, n) => `/gate/many/${n} ${n + 1}`));
  });

  test("go on while more sources loop than there are workers", async () => {
    const stop = new AbortController();
    const loops = [1, 2, 3].map(() => run("for (;;);", { signal: stop.signal }).catch(({ message }) => message));
    expect((await run(`await fetch(args[0]); ${OK}`, { args: [api.url] })).text).toBe("ok");
    stop.abort(new Error("still looping"));
    expect(await Promise.all(loops)).toEqual(["still looping", "still looping", "still looping"]);
  });

  test("are not charged for waiting behind loops, and a turn that is played again calls and logs once", async () => {
    const brief = startSandbox({ sandboxTimeout: 2000, sandboxWorkers: 1 });
    const heavy = `
      console.log("once");
      const reply = fetch(args[0] + "/once");
      for (const until = Date.now() + 500; Date.now() < until; );
      await reply; ${OK}`;
    const sources = ["for (;;);", "for (;;);", heavy];
    const outcomes = await Promise.all(sources.map((source) => brief.run(source, { args: [api.url] }))).finally(
      brief.stop,
    );
    expect(outcomes.map(({ error, text }) => error ?? text)).toEqual([
      "script runtime exceeded",
      "script runtime exceeded",
      "ok",
    ]);
    expect([outcomes[2].logs, callsTo("/once")]).toEqual([["once"], 1]);
  });

  test("are refused for a retry, not failed, when too many large ones wait at once", async () => {
    const open = closeGate();
    const source = `const kept = new Uint8Array(22e6).fill(1); await fetch(args[0] + "/gate/large"); ${OK}`;
    const runs = [1, 2, 3].map(() =>
      run(source, { args: [api.url] }).then(
        ({ text }) => text,
        ({ message }) => message,
      ),
    );
    expect(await Promise.race(runs)).toBe("the sandbox holds too many large runs at once");
    open();
    expect((await Promise.all(runs)).filter((text) => text === "ok")).toHaveLength(2);
  });
});

describe("what a source can reach", () => {
  test("is neither the process, its files, nor a socket", async () => {
    const names = ["process", "require", "Deno", "WebSocket", "Worker", "WebAssembly", "std", "os", "__send"];
    const { text } = await run("return Functions.encodeString(args.filter((name) => name in globalThis).join())", {
      args: names,
    });
    expect(text).toBe("");
  });

  test.each([
    "node:fs",
    "npm:ethers@5.7.2",
    "npm:ethers-other",
    "npm:axios",
    "./other.js",
    "https://example.invalid/a.js",
  ])("is not %s, and the error names it", async (name) => {
    const { error } = await run("await import(args[0])", { args: [name] });
    expect(error).toBe(`cannot import "${name}": a source may import only npm:ethers@6, node:buffer and node:crypto`);
  });

  test("is no host that the guard refuses, and the log says why", async () => {
    const guarded = startSandbox({ allowHosts: [] });
    const source = "throw Error((await Functions.makeHttpRequest({ url: args[0] })).code)";
    const { error, logs } = await guarded.run(source, { args: [`${api.url}/refused`] }).finally(guarded.stop);
    expect([error, callsTo("/refused")]).toEqual(["400", 0]);
    expect(logs[0]).toMatch(/^A call got no answer: .*ORACLE_ALLOW_HOSTS/);
  });

  test("is its arguments and secrets exactly as they were given", async () => {
    const text = 'é 🌍 \0 "$&" \u2028';
    const outcome = await run("return Functions.encodeString(args[0] + secrets.a + `$${1}`)", {
      args: [text],
      secrets: { a: text },
    });
    expect(outcome.text).toBe(`${text}${text}$1`);
  });
});

describe("the log and the error", () => {
  test("show values as a console does", async () => {
    const { logs } = await run(`
      const self = { list: [1, "a", 2n], map: new Map([[1, null]]), bytes: new Uint8Array(2) };
      self.self = self;
      console.log("%s has %d", "she", 2.5, self);
      console.error(undefined, Array(102).fill(0).length, new Date(0)); ${OK}`);
    expect(logs).toEqual([
      'she has 2 { list: [ 1, "a", 2n ], map: Map(1) { 1 => null }, bytes: Uint8Array(2) [ 0, 0 ], self: [Circular] }',
      "undefined 102 1970-01-01T00:00:00.000Z",
    ]);
  });

  test("say on which line a source went wrong", async () => {
    expect((await run("\n\nconst a = ;")).logs.join()).toMatch(/SyntaxError.*source:3/s);
    expect((await run("const a: number = 1;\nthrow Error('no')")).logs.join()).toMatch(/Error: no.*source:2/s);
  });

  test("keep the start of a long log, and the run's result", async () => {
    const { text, logs } = await run(`for (let n = 0; n < 1500; n++) console.log(n); ${OK}`);
    expect([text, logs.length, logs[999], logs[1000]]).toEqual(["ok", 1001, "999", "The rest of the log is left out."]);
  });

  test("hide a secret, also one that an API echoes or that a cut would split, but not in the result", async () => {
    const secrets = { key: "s3cr3t-value-of-the-key" };
    const echo = 'const { key } = await (await fetch(args[0], { headers: { "x-key": secrets.key } })).json();';
    const failed = await run(`${echo} console.log(btoa(key)); throw Error("-".repeat(4090) + key)`, {
      args: [api.url],
      secrets,
    });
    expect(failed.logs[0]).toBe("[secret]");
    expect(JSON.stringify(failed)).not.toMatch(/s3c/);
    expect((await run("return Functions.encodeString(secrets.key)", { secrets })).text).toBe(secrets.key);
  });
});

describe("a failure that is not the source's", () => {
  test("rejects a run that waits, one that computes and a later one when the sandbox closes", async () => {
    const closing = startSandbox({ sandboxTimeout: 100_000, sandboxCallTimeout: 100_000 });
    const before = callsTo("/hang");
    const runs = ['await fetch(args[0] + "/hang")', "for (;;);"].map((source) =>
      closing.run(source, { args: [api.url] }).catch(({ message }) => message),
    );
    await until("the call is made", () => callsTo("/hang") > before);
    await closing.stop();
    expect(await Promise.all(runs)).toEqual(["the sandbox is closed", "the sandbox is closed"]);
    await expect(closing.run(OK)).rejects.toThrow("the sandbox is closed");
  });

  test("rejects when the caller's own HTTP breaks, though the source catches everything", async () => {
    const http = () => Promise.reject(new Error("the store is down"));
    await expect(run(`await fetch(args[0]).catch(() => {}); ${OK}`, { args: [api.url], http })).rejects.toThrow(
      "the store is down",
    );
  });

  test("is one for the scripts and the Functions sources of the same settings", async () => {
    const settings = { ...sandbox.settings };
    const script = { source: "return 7", globals: {} };
    expect(await runScript(settings, script)).toMatchObject({ value: 7 });
    await sandboxFor(settings).close();
    await expect(runScript(settings, script)).rejects.toThrow("the sandbox is closed");
  });

  test("rejects when no worker can start", async () => {
    const broken = createSandbox({ ...sandbox.settings, sandboxMemoryMb: 1 });
    await expect(broken.runSource({ source: OK }).finally(broken.close)).rejects.toThrow("could not start a worker");
  });
});
