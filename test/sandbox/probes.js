// Expressions that must have the same value, or throw an error of the same name, here and in Chainlink's simulator.
// `api` is a test server, `call` is Functions.makeHttpRequest on it, and `said` gives the message of what is thrown.
// A call that is refused before it is sent has a short time-out, because the simulator waits out its timer.
const lines = (text) =>
  text.raw[0]
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);

export const PROBES = {
  "the encoders": lines`
    [0, 1, 255, 2 ** 53, 1e21, -0, 2n ** 256n - 1n].map((n) => hex(Functions.encodeUint256(n)))
    [0, -1, -256, 7, -(2n ** 255n), 2n ** 255n - 1n].map((n) => hex(Functions.encodeInt256(n)))
    ["1", null, undefined, NaN, Infinity, 0.5, -1, 2n ** 256n].map((n) => said(() => Functions.encodeUint256(n)))
    ["1", {}, 0.5, 2n ** 255n, -(2n ** 255n) - 1n].map((n) => said(() => Functions.encodeInt256(n)))
    ["", "é🌍", "a\0b", "\ud800", 12, null, undefined, { a: 1 }, [1, 2]].map((s) => hex(Functions.encodeString(s)))
    [Object.keys(Functions), Functions.encodeUint256(1).constructor.name, Functions.encodeString("abc").buffer.byteLength]
  `,
  "arguments and scope": lines`
    [args.slice(1), bytesArgs, secrets]
    [typeof this, typeof require, typeof module, typeof window, typeof self, typeof global, self === globalThis]
    (() => { undeclared = 1; })()
    (() => { args = []; })()
    eval("args.length") + new Function("return 2")()
    (await eval("import('node:buffer')")).Buffer === Buffer
  `,
  "the language": lines`
    [(0.1 + 0.2).toFixed(17), (1.005).toFixed(2), (2.5).toFixed(0), 1e21.toString(), (255.5).toString(16), (123.456).toPrecision(4), (1e-7).toExponential(2)]
    [10 ** 18, Math.pow(10, -8), 10 ** 22, 10 ** 24, 10 ** 27, 10 ** -18, 1.1 ** 30, Math.sqrt(2), Math.log(10), Math.exp(1), Math.log10(1000), Math.round(-2.5)]
    [2n ** 200n / 3n, -7n % 3n, BigInt("0xff"), BigInt.asIntN(8, 200n), Number(2n ** 64n), BigInt(1e21), (-255n).toString(16), BigInt("")]
    BigInt(1.5)
    JSON.stringify({ a: 1n })
    [JSON.parse('{"b":1,"2":2,"a":12345678901234567890}'), JSON.stringify({ a: [1, { b: undefined }], d: new Date(0) }, null, 1)]
    JSON.parse("{'a':1}")
    [[3, 1, 10].toSorted(), [1, 2, 3].findLast((n) => n < 3), [1, [2, [3]]].flat(2), [1, 2].at(-1), Object.groupBy([1, 2, 3], (n) => n % 2)]
    ["a-b-c".replaceAll("-", "+"), /(?<year>\d{4})/.exec("in 2024").groups, "é".normalize("NFD").length, /\p{Lu}/u.test("É"), "ß".toUpperCase()]
    await Promise.allSettled([Promise.resolve(1), Promise.reject(2)])
    await Promise.any([Promise.reject(1), Promise.resolve(2)])
    [[...new Set([1]).union(new Set([2]))], [1, 2, 3].values().map((n) => n * 2).toArray(), await Array.fromAsync([Promise.resolve(1), 2], (n) => n + 1)]
    [Uint8Array.fromHex("00ff").toBase64(), Uint8Array.fromBase64("AQI=").toHex(), new Uint8Array([251]).toBase64({ alphabet: "base64url" })]
    (() => { const a = { d: new Date(5), m: new Map([[1, [2n]]]) }; a.a = a; const b = structuredClone(a); return [b.a === b, b.m !== a.m, b.d, [...b.m]]; })()
    structuredClone(() => {})
    (() => { class Own extends Error { #n = 1; static k = 2; constructor() { super("m", { cause: 3 }); Error.captureStackTrace(this, Own); } } const e = new Own(); return [String(e), e.cause]; })()
    (function deep(n) { return n === 0 ? 0 : 1 + deep(n - 1); })(5000)
    [Math.random() < 1, Math.random() !== Math.random()]
  `,
  dates: lines`
    ["2024-02-29", "2024-02-29T23:30", "2024-02-29 23:30:00", "2024-02-29T23:30:00.123456+05:30", "2024-02-29T23:30:00+0530", "2024-13-01", "", "soon"].map(Date.parse)
    ["Thu, 29 Feb 2024 23:30:00 GMT", "March 5, 2024", "March 5, 2024 10:00 PM", "5 Mar 2024 10:00 EST", "3/5/2024", "2024/03/05", "2024-3-5", "Tue Mar 05 10:00:00 +0000 2024", "2024-03-05 10:00:00 UTC", "2024-03-05 10:00:00+02", "Mar 2024", "20240305", "1709251200", "2024-02-30", "31/12/2024"].map((text) => new Date(text).getTime())
    ((d) => [String(d), d.toUTCString(), d.toDateString(), d.toTimeString(), d.getHours(), d.getDay(), d.getTimezoneOffset()])(new Date(1709251199000))
    [new Date(2024, 0, 32).toISOString(), Date.UTC(2024, 1), new Date(NaN).toLocaleString(), typeof Date(), typeof performance.now()]
    new Date(NaN).toISOString()
  `,
  Intl: lines`
    [1234567.891.toLocaleString(), 1234.5.toLocaleString("de-DE"), (10n ** 20n).toLocaleString("en-US"), [1000, 2000].toLocaleString(), NaN.toLocaleString()]
    [1e21.toLocaleString("fullwide", { useGrouping: false }), 0.256.toLocaleString("en-US", { style: "percent", maximumFractionDigits: 1 })]
    [new Intl.NumberFormat("en-US", { style: "currency", currency: "USD" }).format(-12.345), Intl.NumberFormat("en", { notation: "compact" }).format(1500000)]
    [[1000, 2].map(new Intl.NumberFormat("en-IN").format), new Intl.NumberFormat("en-US").formatToParts(1000.5)]
    ((d) => [d.toLocaleString(), d.toLocaleTimeString("en-US"), d.toLocaleDateString("en-GB"), d.toLocaleDateString("en-CA"), d.toLocaleString("sv-SE")])(new Date(1709251199000))
    new Date(1709251199000).toLocaleString("en-US", { timeZone: "America/New_York", hour: "numeric", minute: "2-digit", weekday: "long" })
    new Date(new Date(1709251199000).toLocaleString("en-US", { timeZone: "Asia/Tokyo" })).getHours()
    [new Intl.DateTimeFormat("en-US", { dateStyle: "medium", timeStyle: "short" }).format(new Date(0)), new Intl.DateTimeFormat("en-US").formatToParts(0)]
    [Intl.DateTimeFormat().resolvedOptions().timeZone, new Intl.DateTimeFormat() instanceof Intl.DateTimeFormat]
    [["b", "a", "Z", "é"].sort((a, b) => a.localeCompare(b)), ["a10", "a9"].sort(new Intl.Collator("en", { numeric: true }).compare)]
    [new Intl.RelativeTimeFormat("en").format(-2, "day"), new Intl.ListFormat("en").format(["a", "b", "c"]), new Intl.PluralRules("en").select(1), new Intl.DisplayNames("en", { type: "region" }).of("DE")]
    new Intl.NumberFormat("en", { style: "currency" })
    new Date(0).toLocaleString("en", { timeZone: "Nowhere/Land" })
  `,
  "text and URLs": lines`
    [btoa("\xff\0a"), atob(" YQ "), atob("/wBh").length]
    btoa("€")
    atob("*")
    [new TextDecoder().decode(new Uint8Array([0xef, 0xbb, 0xbf, 97, 0xff])), new TextDecoder("utf-16le").decode(new Uint8Array([97, 0]).buffer), new TextDecoder("latin1").decode(new Uint8Array([0xe9])), new TextDecoder("UTF8").encoding]
    new TextDecoder("utf-8", { fatal: true }).decode(new Uint8Array([0xff]))
    new TextDecoder().decode("text")
    ((d) => [d.decode(new Uint8Array([97, 0xe2, 0x82]), { stream: true }), d.decode(new Uint8Array([0xac]), { stream: true }), d.decode()])(new TextDecoder())
    new TextEncoder().encodeInto("a€b", new Uint8Array(3))
    ((u) => [u.href, u.origin, u.host, u.port, u.username, u.pathname, u.search, u.hash, JSON.stringify(u)])(new URL("HTTPS://me:pw@Bücher.example:443/a/../b c?x=1 2#h"))
    ((u) => { const p = u.searchParams; p.set("a", "x&y"); p.append("c", 3); p.delete("b"); const first = u.href; u.search = "z=9"; u.pathname = "/p q"; return [first, [...p], u.href]; })(new URL("https://h.example/?a=1&b=2&a=3"))
    ((p) => { p.sort(); return [String(p), p.size, p.getAll("b"), p.get("none"), p.has("a", "é +"), [...p.keys()]]; })(new URLSearchParams([["b", 1], ["a", "é +"], ["b", null]]))
    [String(new URLSearchParams("?a=%zz&b&=c")), Object.fromEntries(new URLSearchParams({ a: [1, 2] })), URL.canParse("/x"), URL.parse("/x")]
    said(() => new URL("nowhere"))
  `,
  Buffer: lines`
    ["utf8", "hex", "base64", "base64url", "latin1", "ascii", "utf16le"].map((encoding) => Buffer.from("é?>~€").toString(encoding))
    [Buffer.from("0xff", "hex").length, Buffer.from("-_8", "base64url"), Buffer.from("abc").toString("utf8", 1, 2), Buffer.byteLength("€"), String(Buffer.from([104, 105]))]
    ((b) => { b.writeBigUInt64BE(2n ** 63n + 1n); b.writeUint8(7, 1); b.write("a", 2); return [hex(b), b.readBigUint64BE(0), b.readInt16LE(0), b.indexOf(7)]; })(Buffer.alloc(8))
    ((b) => [b instanceof Uint8Array, Buffer.isBuffer(b.subarray(1)), b.slice(1).toString("hex"), b.equals(Buffer.from(new Uint8Array([1, 2]).buffer)), Buffer.compare(b, Buffer.alloc(2, 1))])(Buffer.concat([new Uint8Array([1]), Buffer.from([2])]))
    Buffer.from(12)
    Buffer.from("a", "no-such-encoding")
    (await import("node:buffer")).default.Buffer.from("a").length
  `,
  "node:crypto": lines`
    ["md5", "sha1", "sha256", "SHA512", "sha3-256", "ripemd160"].map((name) => node.createHash(name).update("a").update(new Uint8Array([1])).update("ff", "hex").digest("hex"))
    [node.createHmac("sha512", Buffer.from("key")).update("é").digest("base64"), node.default.createHmac("sha1", "").update("").digest(), node.hash("sha256", "a")]
    node.createHash("no-such-hash")
    [node.randomBytes(5).length, node.randomInt(3, 4), node.randomUUID().length, node.timingSafeEqual(Buffer.from("a"), Buffer.from("b")), node.webcrypto.subtle === crypto.subtle]
  `,
  "crypto.subtle": lines`
    Promise.all(["SHA-1", "sha-256", { name: "SHA-384" }, "SHA-512"].map(async (name) => hex(await crypto.subtle.digest(name, utf8("a")))))
    crypto.subtle.digest("MD5", utf8("a"))
    crypto.subtle.digest("SHA-256", "not bytes")
    crypto.subtle.importKey("raw", utf8("key"), { name: "HMAC", hash: "SHA-256" }, false, ["sign"]).then(async (key) => [hex(await crypto.subtle.sign("HMAC", key, utf8("a"))), key.type, key.extractable, key.algorithm.hash, key.usages, key instanceof CryptoKey])
    crypto.subtle.importKey("raw", utf8("key"), { name: "HMAC", hash: "SHA-256" }, false, ["sign"]).then((key) => crypto.subtle.exportKey("raw", key))
    crypto.subtle.importKey("raw", utf8("pw"), "PBKDF2", false, ["deriveKey"]).then((base) => crypto.subtle.deriveKey({ name: "PBKDF2", hash: "SHA-256", salt: utf8("s"), iterations: 100 }, base, { name: "AES-GCM", length: 256 }, false, ["encrypt"])).then(async (key) => hex(await crypto.subtle.encrypt({ name: "AES-GCM", iv: new Uint8Array(12) }, key, utf8("a"))))
    crypto.subtle.importKey("raw", new Uint8Array(16), "AES-GCM", false, ["decrypt"]).then((key) => crypto.subtle.decrypt({ name: "AES-GCM", iv: new Uint8Array(12) }, key, new Uint8Array(20)))
    Promise.all([{ name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" }, { name: "Ed25519" }, { name: "RSASSA-PKCS1-v1_5", modulusLength: 1024, publicExponent: new Uint8Array([1, 0, 1]), hash: "SHA-256" }].map(async (how) => { const pair = await crypto.subtle.generateKey(how, true, ["sign", "verify"]); const key = await crypto.subtle.importKey("pkcs8", await crypto.subtle.exportKey("pkcs8", pair.privateKey), how, false, ["sign"]); return crypto.subtle.verify(how, pair.publicKey, await crypto.subtle.sign(how, key, utf8("a")), utf8("a")); }))
    crypto.subtle.generateKey({ name: "ECDH", namedCurve: "P-256" }, false, ["deriveBits"]).then((pair) => crypto.subtle.deriveBits({ name: "ECDH", public: pair.publicKey }, pair.privateKey, 256)).then((bits) => bits.byteLength)
    [crypto.getRandomValues(new Uint32Array(4)).some(Boolean), /^[\da-f-]{36}$/.test(crypto.randomUUID())]
  `,
  "timers and aborting": lines`
    new Promise((done) => { const order = []; setTimeout((a, b) => done([...order, a, b]), 0, "x", "y"); queueMicrotask(() => order.push("micro")); order.push("now"); })
    new Promise((done) => { let n = 0; const timer = setInterval(() => ++n === 3 && (clearInterval(timer), setTimeout(() => done(n), 20)), 1); })
    new Promise((done) => { const order = []; for (const n of [1, 2, 3]) setTimeout(() => { order.push(n); Promise.resolve().then(() => order.push(-n)); }); setTimeout(() => done(order), 30); })
    [typeof setTimeout(() => {}), await new Promise((done) => setImmediate(done, 1))]
    (async () => { let status; fetch(api + "/json").then((r) => (status = r.status)); while (!status) await new Promise((done) => setTimeout(done)); return status; })()
    ((c) => { const heard = []; c.signal.addEventListener("abort", (e) => heard.push(e.type)); c.abort(); c.abort(); return [heard, c.signal.aborted, String(c.signal.reason), c.signal.reason instanceof Error]; })(new AbortController())
    fetch(api + "/hang", { signal: AbortSignal.timeout(20) }).catch(String)
    fetch(api + "/json", { signal: AbortSignal.any([AbortSignal.abort("mine")]) }).catch(String)
  `,
  makeHttpRequest: lines`
    call("/json").then((r) => [Object.keys(r), r.status, r.statusText, r.data, r.headers["x-twice"], r.headers["content-type"]])
    Promise.all([201, 204, 304, 400, 401, 413, 418, 422, 429, 503, 599].map((status) => call("/status/" + status).then((r) => ({ ...r, headers: undefined }))))
    call("/status/404").then(async (r) => [r.response instanceof Response, r.response.data, r.response.ok, await r.response.json()])
    Promise.all(["post", "PUT", "PATCH", "Delete", "options"].map((method) => call("/echo", { method, data: { a: [1] } }).then((r) => r.data)))
    Promise.all(["a=1", 0, "", [], new URLSearchParams("a=1")].map((data) => call("/echo", { method: "POST", data }).then((r) => r.data)))
    call("/echo", { method: "POST", body: "ignored", baseURL: "ignored", auth: { username: "ignored" } }).then((r) => r.data)
    Promise.all([{ a: null, b: { c: 1 }, "d e": "é" }, "a=1", new URLSearchParams({ a: 1 })].map((params) => call("/echo", { params }).then((r) => r.data.url)))
    call("/echo/a b/%41/é?q=a b&r=%2F#part").then((r) => r.data.url)
    call("/echo", { headers: { "X-Test": 12, Authorization: undefined, Accept: " text/csv " } }).then((r) => r.data)
    call("/echo", { headers: new Headers([["x-test", "a"], ["X-Test", "b"]]) }).then((r) => r.data)
    call("/echo", { data: { a: 1 }, timeout: 1 })
    call("/echo", { method: "POST", data: { a: 1n }, timeout: 1 }).then((r) => [r.error, r.message.split(":")[0]])
    call("/echo", { headers: { "bad name": "a" }, timeout: 1 })
    call("/echo", { method: "connect", timeout: 1 })
    call("/json", { method: "head", responseType: "text" }).then((r) => [r.status, r.data])
    Promise.all(["text", "document"].map((responseType) => call("/latin1", { responseType }).then((r) => r.data)))
    call("/json", { responseType: "stream" }).then(async (r) => hex((await r.data.getReader().read()).value))
    call("/json", { responseType: "blob" })
    Promise.all(["/html", "/empty"].map((path) => call(path)))
    Promise.all(["/bom", "/moved"].map((path) => call(path).then((r) => r.data)))
    call("/hang", { timeout: 20 })
    call("/reset").then(async (r) => [r, await r.response.text(), r.response.headers.get("content-type")])
    Promise.all(["nowhere", ""].map((url) => Functions.makeHttpRequest({ url, timeout: 100000 })))
    Functions.makeHttpRequest({ timeout: 1 })
    Functions.makeHttpRequest({ url: new URL("/json", api), timeout: 100000 }).then((r) => r.data)
    Functions.makeHttpRequest()
  `,
  fetch: lines`
    fetch(api + "/json").then(async (r) => [r.ok, r.bodyUsed, JSON.stringify(r), await r.clone().text(), hex(await r.arrayBuffer()), r.bodyUsed, r.headers.has("X-TWICE")])
    fetch(api + "/json").then(async (r) => (await r.text(), r.text()))
    fetch(api + "/json").then(async (r) => { let size = 0; for await (const chunk of r.body) size += chunk.length; return size; })
    fetch(api + "/json").then((r) => r.blob()).then(async (b) => [b.size, b.type, await b.slice(1, 4).text()])
    fetch(api + "/status/204").then(async (r) => [r.body, await r.text()])
    Promise.all([new URLSearchParams({ a: "b c" }), utf8("bytes"), utf8("buffer").buffer, Buffer.from("node"), new Blob(["a", utf8("b")], { type: "text/csv" }), { a: 1 }, null].map((body) => fetch(api + "/echo", { method: "POST", body }).then((r) => r.json())))
    ((form) => (form.append("a", 1), fetch(api + "/echo", { method: "POST", body: form })))(new FormData()).then((r) => r.json()).then(({ type, body }) => body.replaceAll(type.split("=")[1], "B"))
    said(() => fetch(5))
    ((h) => { h.set("B", "2"); h.append("a", "3"); h.delete("c"); const seen = []; h.forEach((v, k) => seen.push(k + v)); return [seen, h.get("none"), [...h.values()]]; })(new Headers({ c: "0", A: "1" }))
    [await Response.json({ a: 1 }, { status: 201 }).text(), new Response("a").headers.get("content-type"), new Request(api, { method: "post" }).method]
  `,
  "the limits on calls": lines`
    Promise.all([2048, 2049].map((size) => fetch((api + "/echo?").padEnd(size, "a")).then(async (r) => [r.status, r.statusText, r.ok || await r.text()])))
    Promise.all([2048, 2049].map((size) => fetch(api + "/echo", { method: "POST", body: "a".repeat(size) }).then(async (r) => [r.status, r.statusText, r.ok || await r.text()])))
    Promise.all([2097152, 2097153].map((size) => fetch(api + "/size/" + size).then(async (r) => [r.status, (await r.text()).slice(-60)])))
  `,
};
