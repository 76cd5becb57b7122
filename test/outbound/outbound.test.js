import { createServer } from "node:net";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { createOutbound } from "#src/outbound/outbound.js";
import { startServer } from "../support/server.js";
import { until } from "../support/until.js";

let cleanups = [];
afterEach(async () => {
  for (const cleanup of cleanups.reverse()) await cleanup();
  cleanups = [];
});

async function serve(answer) {
  const server = await startServer(typeof answer === "function" ? answer : () => answer);
  cleanups.push(server.stop);
  return server;
}

function outbound(settings) {
  const made = createOutbound({ allowHosts: ["127.0.0.1"], callsPerHost: 4, ...settings });
  cleanups.push(made.close);
  return made;
}

/** A server that writes its own bytes. `answer(socket, n)` gets the n-th call on that socket. */
async function serveRaw(answer) {
  const sockets = [];
  const server = createServer((socket) => {
    let count = 0;
    sockets.push(socket.on("error", () => {}).on("data", () => answer(socket, ++count)));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  cleanups.push(() => (sockets.forEach((socket) => socket.destroy()), server.close()));
  return { url: `http://127.0.0.1:${server.address().port}`, sockets };
}
const OK = "HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\nok";

test.each(["http://127.0.0.1", "https://127.0.0.1", "https://localhost"])(
  "does not connect to %s unless it is allowed",
  async (start) => {
    const server = await serveRaw((socket) => socket.write(OK));
    const call = outbound({ allowHosts: [] }).http({ url: `${start}:${new URL(server.url).port}/` });
    await expect(call).rejects.toMatchObject({ kind: "refused", message: expect.stringContaining("ALLOW_HOSTS") });
    expect(server.sockets).toEqual([]);
  },
);

describe("bodies", () => {
  test.each([
    ["gzip", gzipSync],
    ["deflate", deflateSync],
    ["deflate", deflateRawSync],
    ["BR", brotliCompressSync],
    ["gzip, br", (text) => brotliCompressSync(gzipSync(text))],
    ["identity", (text) => text],
  ])("undoes %s, up to the limit", async (encoding, pack) => {
    const text = "a".repeat(1000);
    const { url } = await serve({ headers: { "content-encoding": encoding }, body: pack(text) });
    const { http } = outbound();
    expect((await http({ url, maxBytes: 1000 })).text()).toBe(text);
    await expect(http({ url, maxBytes: 999 })).rejects.toMatchObject({ kind: "too-large" });
  });

  test("a compressed body that is cut short is unreadable", async () => {
    const { url } = await serve({ headers: { "content-encoding": "gzip" }, body: gzipSync("12345").subarray(0, -6) });
    await expect(outbound().http({ url })).rejects.toMatchObject({ kind: "unreadable" });
  });

  test.each([
    ["text/plain; charset=ISO-8859-1", [0x4d, 0xe1], "Má"],
    ['text/plain;Charset="windows-1252"', [0x80], "€"],
    ["text/plain; charset=shift_jis", [0x82, 0xa0], "あ"],
    ["text/plain; charset=utf-8", [0xfe, 0xff, 0, 0xe1], "á"],
    ["text/plain; charset=latin1", [0xef, 0xbb, 0xbf, 0xc3, 0xa1], "á"],
    ["text/plain; charset=utf8mb4", [0xc3, 0xa1], "á"],
  ])("decodes %s", async (type, bytes, text) => {
    const { url } = await serve({ headers: { "content-type": type }, body: Buffer.from(bytes) });
    expect((await outbound().http({ url })).text()).toBe(text);
  });

  test.each([
    ["cut short", "HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\n12"],
    ["without its last chunk", "HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n2\r\n12\r\n"],
    ["cut short on a closing connection", "HTTP/1.1 200 OK\r\nconnection: close\r\ncontent-length: 9\r\n\r\n12"],
    [
      "without its last chunk on a closing connection",
      "HTTP/1.1 200 OK\r\nconnection: close\r\ntransfer-encoding: chunked\r\n\r\n2\r\n12\r\n",
    ],
    ["that is not HTTP", "hello\r\n\r\n"],
  ])("a reply %s is no reply", async (_name, bytes) => {
    const { url } = await serveRaw((socket) => socket.end(bytes));
    await expect(outbound().http({ url })).rejects.toMatchObject({ kind: "network" });
  });

  test("early hints are not the reply", async () => {
    const { url } = await serveRaw((socket) => socket.write(`HTTP/1.1 103 Early Hints\r\nlink: </a>\r\n\r\n${OK}`));
    expect(await outbound().http({ url })).toMatchObject({ status: 200, statusText: "OK" });
  });
});

describe("redirects", () => {
  test.each([
    [307, "POST", "{}"],
    [308, "POST", "{}"],
    [303, "GET", ""],
    [302, "GET", ""],
  ])("follows a %i after POST with %s", async (status, method, body) => {
    const server = await serve(({ url }) =>
      url === "/a/b" ? { status, headers: { location: "c?d" } } : { body: "1" },
    );
    await outbound().http({ url: `${server.url}/a/b`, method: "post", headers: { "X-Key": "k" }, body: "{}" });
    expect(server.calls[1]).toMatchObject({ url: "/a/c?d", method, body, headers: { "x-key": "k" } });
  });

  test("never follows one to another origin, even an allowed one", async () => {
    const elsewhere = await serve({});
    const { url } = await serve({ status: 302, headers: { location: elsewhere.url } });
    await expect(outbound().http({ url })).rejects.toMatchObject({ kind: "refused" });
    expect(elsewhere.calls).toEqual([]);
  });

  test("gives up on a loop", async () => {
    const { url } = await serve({ status: 301, headers: { location: "/" } });
    await expect(outbound().http({ url })).rejects.toThrow("redirects more than 5 times");
  });
});

describe("connections", () => {
  test("keeps one socket for calls that follow each other", async () => {
    const server = await serveRaw((socket) => socket.write(OK));
    const { http } = outbound();
    for (let count = 0; count < 3; count++) await http({ url: server.url });
    expect(server.sockets).toHaveLength(1);
  });

  test("a kept socket that has gone stale is no error, unless the call must not be repeated", async () => {
    const { url } = await serveRaw((socket, count) => (count === 1 ? socket.write(OK) : socket.destroy()));
    const { http } = outbound();
    await http({ url });
    expect((await http({ url, method: "POST", headers: { "Idempotency-Key": "1" } })).status).toBe(200);
    await expect(http({ url, method: "POST" })).rejects.toMatchObject({ kind: "network" });
  });

  test("a new socket that is dropped is an error that holds no path, query or header", async () => {
    const server = await serve("reset");
    const thrown = await outbound()
      .http({ url: `${server.url}/hidden?hidden`, headers: { a: "hidden" } })
      .catch((error) => error);
    expect(thrown.kind).toBe("network");
    expect(thrown.stack).not.toContain("hidden");
    expect(server.calls).toHaveLength(1);
  });

  test("limits the calls at once to one origin, and delays no other", async () => {
    const releases = [];
    const slow = await serve(() => new Promise((resolve) => releases.push(() => resolve({}))));
    const { http } = outbound({ callsPerHost: 2 });
    const calls = [1, 2, 3].map((n) => http({ url: `${slow.url}/${n}` }));
    await until("two calls arrive", () => releases.length === 2);
    await expect(http({ url: `${slow.url}/late`, timeoutMs: 50 })).rejects.toMatchObject({ kind: "timeout" });
    expect((await http({ url: (await serve({})).url })).status).toBe(200);
    expect(slow.calls).toHaveLength(2);
    releases[0]();
    await until("the third arrives", () => releases.length === 3);
    for (const release of releases) release();
    await Promise.all(calls);
    expect(slow.calls.map(({ url }) => url).sort()).toEqual(["/1", "/2", "/3"]);
  });

  test("a body that never ends times out and frees its place", async () => {
    const server = await serveRaw((socket) => socket.write(server.healthy ? OK : OK.slice(0, -1)));
    const { http } = outbound({ callsPerHost: 1 });
    await expect(http({ url: server.url, timeoutMs: 100 })).rejects.toMatchObject({ kind: "timeout" });
    server.healthy = true;
    expect((await http({ url: server.url })).text()).toBe("ok");
  });

  test("a signal or closing ends calls, also those that wait their turn", async () => {
    const server = await serve("hang");
    const { http, close } = outbound({ callsPerHost: 2 });
    const controller = new AbortController();
    const [signalled, ...others] = [controller, {}, {}, {}].map(({ signal }) =>
      http({ url: server.url }, { signal }).catch(({ kind }) => kind),
    );
    await until("the calls arrive", () => server.calls.length === 2);
    controller.abort();
    expect(await signalled).toBe("timeout");
    await close();
    expect(await Promise.all(others)).toEqual(["network", "network", "network"]);
  });
});

test("a header cannot add another, or change where the call goes", async () => {
  const server = await serve({});
  const { http } = outbound();
  await expect(http({ url: server.url, headers: { a: "1\r\nb: 2" } })).rejects.toMatchObject({ kind: "refused" });
  await http({ url: server.url, headers: { Host: "other", "Content-Length": "9", name: "José 😀" } });
  expect(server.calls).toHaveLength(1);
  const { host, name } = server.calls[0].headers;
  expect([host, Buffer.from(name, "latin1").toString()]).toEqual([new URL(server.url).host, "José 😀"]);
});
