import fc from "fast-check";
import { createRedactor } from "#src/outbound/redact.js";

const SECRET = 'k/9 "é"+<Zx7>&=q81Lm';
const { redact, holds } = createRedactor([SECRET, "", "42"]);
const base64 = (text, kind = "base64") => Buffer.from(text).toString(kind);

test.each([
  ["as it is", SECRET],
  ["in upper case", SECRET.toUpperCase()],
  ["URL-encoded", encodeURIComponent(SECRET)],
  ["as a form", new URLSearchParams({ a: SECRET }).toString().slice(2)],
  ["JSON-escaped", JSON.stringify(SECRET).slice(1, -1)],
  ["as PHP escapes it", 'k\\/9 \\"\\u00e9\\"+<Zx7>&=q81Lm'],
  ["in HTML", "k/9 &quot;é&quot;+&lt;Zx7&gt;&amp;=q81Lm"],
  ["in base64", base64(SECRET)],
  ["in hex", base64(SECRET, "hex")],
])("hides a secret %s", (_name, form) => {
  expect(redact(`İ saw ${form}.`)).toBe("İ saw [secret].");
  expect(holds(`İ saw ${form}.`)).toBe(true);
});

test.each(["u:", "us:", "use:"])("hides a secret in the base64 of %s and itself", (user) => {
  for (const kind of ["base64", "base64url"]) {
    expect(redact(base64(`${user}${SECRET}!`, kind))).toMatch(/^.{0,6}\[secret\].{0,5}$/);
  }
});

test("hides what a cut leaves of a secret", () => {
  for (let length = 3; length < SECRET.length; length++) {
    expect(redact(`got ${SECRET.slice(0, length)}…`)).toBe("got [secret]…");
  }
  expect(redact(`${SECRET.slice(0, 8)}***${SECRET.slice(-12)}`)).toBe("[secret]***[secret]");
});

test("hides a very short secret only where it is a word", () => {
  expect(redact("status 429, answer 42")).toBe("status 429, answer [secret]");
});

test("no secret is left in any text", () => {
  const text = fc.string({ unit: fc.constantFrom(..."abAB%\\ İ😀") });
  const secret = text.filter((value) => value.trim().length >= 4);
  const hidden = (value, before, after) =>
    !createRedactor([value])
      .redact(before + value + after)
      .includes(value);
  fc.assert(fc.property(secret, text, text, hidden), { seed: 1, numRuns: 300 });
});
