import { id as hashText, Wallet } from "ethers";
import { csvLine } from "#src/api/csv.js";
import { createRateLimit, networkOf } from "#src/api/rate-limit.js";
import { publicView } from "#src/api/request-view.js";
import { checkedUrl } from "#src/api/routes/webhooks.js";
import { flawOfMessage } from "#src/api/sign-in.js";
import { gatherSignedResult } from "#src/sdk/client/index.js";
import { signedHeaders, waitAfter } from "#src/webhooks/message.js";
import { requestRow } from "../support/stores.js";

test.each([
  ["=1+1", `"'=1+1"`],
  ["+1", `"'+1"`],
  ["-1", `"'-1"`],
  ["@SUM(A1)", `"'@SUM(A1)"`],
  ["  =1", `"'  =1"`],
  ["＝1", `"'＝1"`],
  ["\t=1", `"\t'=1"`],
  ["a;=1", `"a;'=1"`],
  ['a\n"=1', `"a\n'""=1"`],
  ["a-b, c", '"a-b, c"'],
  [-1, "-1"],
  [null, ""],
])("the cell %j is no formula", (cell, written) => {
  expect(csvLine([cell])).toBe(`${written}\r\n`);
});

test("an allowance is spent by cost, and comes back with time", () => {
  let now = 5;
  const limit = createRateLimit(60, "calls", () => now);
  limit("a", 59);
  limit("a");
  expect(() => limit("a", 2)).toThrow("Try again in 2 s");
  limit("b", 1000);
  now += 2000;
  limit("a", 2);
  expect(() => limit("a")).toThrow("limit is 60 calls");
});

test("a caller is one IPv4 address or one IPv6 /64, however it is written", () => {
  const networks = (...addresses) => new Set(addresses.map(networkOf)).size;
  expect(networks("192.0.2.1", "::ffff:192.0.2.1", "192.0.2.1:5000")).toBe(1);
  expect(networks("2001:db8::1", "[2001:db8::ffff:2]:443")).toBe(1);
  expect(networks("2001:db8::1", "2001:db8:0:1::1", "192.0.2.1", "192.0.2.2")).toBe(4);
});

test.each([
  ["http://localhost:8080", [], true],
  ["http://[::1]:8080", [], true],
  ["http://192.0.2.7:8080", [], true],
  ["http://192.0.2.8:8080", [], false],
  ["https://localhost.other.example", [], false],
  ["https://oracle.example", ["https://oracle.example"], true],
  ["http://oracle.example", ["https://oracle.example"], false],
  ["http://localhost:8080", ["https://oracle.example"], false],
])("a sign-in at %s with the public URLs %j is taken: %s", (uri, publicUrl, taken) => {
  const message = { uri, domain: new URL(uri).host, chainId: 1, issuedAt: "1970-01-01T00:00:00Z" };
  expect(flawOfMessage(message, { chainId: 1, publicUrl, localAddress: "::ffff:192.0.2.7" }, 0) === undefined).toBe(
    taken,
  );
});

test.each([
  "http://example.com/",
  "https://10.0.0.1/",
  "https://[::1]/",
  "https://a:b@example.com/",
  "ftp://example.com/",
])("a webhook cannot be %s", (url) => expect(() => checkedUrl(url, [])).toThrow(/https:\/\/|public/));

test("signs the example of Standard Webhooks as its libraries do", () => {
  const headers = signedHeaders(
    "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw",
    "msg_p5jXN8AQM9LWM0D4loKWxJek",
    '{"test": 2432232314}',
    1614265330_000,
  );
  expect(headers["webhook-signature"]).toBe("v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=");
});

test("a message is tried for three days, and then no more", () => {
  const waits = Array.from({ length: 11 }, (_, n) => waitAfter(n + 1, () => 0));
  expect(waits.pop()).toBeUndefined();
  expect(Math.floor(waits.reduce((sum, wait) => sum + wait) / 86_400_000)).toBe(3);
});

describe("a request's public view", () => {
  const ours = { outcome: "pass", reason: "ours", score: 5, ranking: "total", unit: "points", answer: "0x01" };
  const view = (changes) => publicView(requestRow(1, { ...ours, endedMs: null, settledOutcome: null, ...changes }));

  test("gives neither our reason nor our score for an outcome that is not ours", () => {
    const other = view({ state: "settled", settledOutcome: "fail" });
    expect(other).toMatchObject({
      outcome: "fail",
      score: null,
      answer: null,
      reason: expect.stringContaining("other signers"),
    });
  });

  test("claims no outcome for a verdict that never reached the chain", () => {
    expect(view({ state: "expired" })).toMatchObject({
      outcome: null,
      paid: null,
      reason: expect.stringContaining("expired"),
    });
  });

  test("names a Functions request's subscription, and gives its answer once that is on chain", () => {
    const functions = { kind: "functions", lane: "subscription:7", validationId: null };
    expect(view({ ...functions, state: "judged" })).toMatchObject({
      subscription: "7",
      organization: null,
      answer: null,
    });
    expect(view({ ...functions, state: "settled", settledOutcome: "pass" }).answer).toBe("0x01");
  });
});

describe("gathering a signed result", () => {
  const [outsider, ...keys] = ["1", "2", "3", "4"]
    .map((seed) => new Wallet(hashText(seed)))
    .sort((a, b) => (a.address.toLowerCase() < b.address.toLowerCase() ? -1 : 1));
  const signers = keys.map(({ address }) => address.toLowerCase());
  const signatureOf = (key, outcome = "pass") => key.signingKey.sign(hashText(outcome)).serialized;
  const node = (key, outcome = "pass", lies = {}) => ({
    getSignature: async () => ({
      result: { validationId: "0", claimer: "0xc", outcome },
      digest: hashText(outcome),
      signer: key.address.toLowerCase(),
      signature: signatureOf(key, outcome),
      signers,
      threshold: 2,
      ...lies,
    }),
  });
  const down = { getSignature: () => Promise.reject(new Error("It is down.")) };

  test.each([
    ["reached another outcome", node(keys[0], "fail")],
    ["says that its word is enough", node(keys[0], "fail", { threshold: 1 })],
    ["signs something else", node(keys[0], "pass", { signature: signatureOf(keys[0], "fail") })],
    ["gives no signature", node(keys[0], "pass", { signature: "0x" })],
    ["signs with a key that is no signer's", node(outsider)],
  ])("takes those that agree, in the order of their signers, past a node that %s", async (_, odd) => {
    const { results, signatures } = await gatherSignedResult([odd, node(keys[2]), down, node(keys[1])], "0xr");
    expect([results[0].outcome, signatures]).toEqual(["pass", [signatureOf(keys[1]), signatureOf(keys[2])]]);
  });

  test("counts a signer once, and says what is short", async () => {
    const nodes = [node(keys[0]), node(keys[0]), down];
    await expect(gatherSignedResult(nodes, "0xr")).rejects.toThrow(/wants 2 .* It is down/);
  });
});
