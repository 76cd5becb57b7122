import { id } from "ethers";
import fc from "fast-check";
import { stringify } from "yaml";
import { configOf, parse, refusalOf } from "./sample-validators.js";

const valueOf = (written) => parse(configOf("free", `value: ${written}`)).rule.options.value;
const TEXT = "organization: 7\ntitle: Málaga 🏃\nvalidator: free\noptions:\n  b: [1, x]\n  a: |\n    one\n    two\n";
const CANONICAL =
  '{"options":{"a":"one\\ntwo\\n","b":[1,"x"]},"organization":7,"title":"Málaga 🏃","validator":"free"}';

test("the hash is keccak256 of the document in RFC 8785 form", () => {
  expect(parse(TEXT)).toMatchObject({ canonical: CANONICAL, hash: id(CANONICAL), organization: "7", input: [] });
});

test.each([
  ["a byte-order mark", Buffer.from(`\uFEFF${TEXT}`)],
  ["a byte-order mark in a string", `\uFEFF${TEXT}`],
  ["CRLF", TEXT.replaceAll("\n", "\r\n")],
  ["CR", TEXT.replaceAll("\n", "\r")],
  ["UTF-16 LE", Buffer.from(`\uFEFF${TEXT}`, "utf16le")],
  ["UTF-16 BE", Buffer.from(`\uFEFF${TEXT}`, "utf16le").swap16()],
  ["UTF-16 LE without a mark", Buffer.from(TEXT, "utf16le")],
  ["UTF-16 BE without a mark", Buffer.from(TEXT, "utf16le").swap16()],
  ["comments and document marks", `# ours\n---\n${TEXT}---\n# the end\n`],
  ["JSON with tabs", JSON.stringify(JSON.parse(CANONICAL), null, "\t")],
  ["JSON with trailing commas", CANONICAL.replace('"x"]}', '"x",],}')],
  ["another spelling of a number", TEXT.replace("[1,", "[1.0e0,")],
])("%s does not change the hash", (_, source) => {
  expect(parse(source).hash).toBe(id(CANONICAL));
});

test("keys are sorted by UTF-16 code units, also those that look like numbers", () => {
  const { canonical } = parse(configOf("free", '{ "\\uFB33": 1, "😀": 2, 10: 3, 9: 4, "\\r": 5, 0x0A: 6 }'));
  expect(canonical).toContain('{"\\r":5,"0x0A":6,"10":3,"9":4,"😀":2,"\uFB33":1}');
});

test.each([
  ["0.1", 0.1],
  ["-0", 0],
  ["+.5", 0.5],
  ["0o17", 15],
  ["1000000000000000000", 1e18],
  ["1e23", 1e23],
  ["9007199254740993", "9007199254740993"],
  ["-999999999999999999", "-999999999999999999"],
  ["0.100000000000000000010", "0.10000000000000000001"],
  ["1.234567890123456789e20", "123456789012345678900"],
  ["1e400", `1${"0".repeat(400)}`],
  ["0x10", "0x10"],
  ["0x70997970C51812dc3A010C7d01b50e0d17dc79C8", "0x70997970C51812dc3A010C7d01b50e0d17dc79C8"],
  ["2026-03-01", "2026-03-01"],
  ["no", "no"],
  ["!!str 12", "12"],
])("%s is read without loss", (written, value) => {
  expect(valueOf(written)).toBe(value);
});

test.each([".inf", ".nan", "1e999999999"])("the number %s is refused", (written) => {
  expect(refusalOf(configOf("free", `value: ${written}`)).message).toMatch(/^c\.yaml:4 .*not finite or has over/);
});

test("a YAML 1.1 directive does not change how values are read", () => {
  expect(parse(`%YAML 1.1\n---\n${configOf("free", "a: [no, 1:30]")}`).rule.options).toEqual({ a: ["no", "1:30"] });
});

test("aliases and merges stand for what they name", () => {
  const { rule } = parse(configOf("free", "a: &a { x: 1, y: 1 }", "b: { y: 2, <<: *a }", "c: *a", '"<<": 1'));
  expect(rule.options).toEqual({ a: { x: 1, y: 1 }, b: { x: 1, y: 2 }, c: { x: 1, y: 1 }, "<<": 1 });
});

test("__proto__ is a key like any other", () => {
  const config = parse(configOf("free", "__proto__: { polluted: true }"));
  expect(config.canonical).toContain('{"__proto__":{"polluted":true}}');
  expect([config.rule.options.polluted, {}.polluted]).toEqual([undefined, undefined]);
  expect(refusalOf(configOf("api", "__proto__: { url: x }")).message).toContain('unknown option "__proto__"');
});

test("defaults reach the rule but not the hash", () => {
  const config = parse(configOf("each", "of: [{ validator: api, options: { url: x } }, { validator: free }]"));
  expect(config.rule.options.of).toEqual([
    { validator: "api", options: { url: "x", method: "GET" } },
    { validator: "free", options: {} },
  ]);
  expect(config.canonical).not.toContain("GET");
});

test("a uint or an amount reaches its validator as the digits that were written", () => {
  const { options } = parse(configOf("api", "url: x", "id: 1e23", "atLeast: 0.0000001")).rule;
  expect(options).toMatchObject({ id: `1${"0".repeat(23)}`, atLeast: "0.0000001" });
});

test("any document gives one config from its JSON, its YAML and its canonical form", () => {
  const text = fc.string({ unit: "binary" }).filter((value) => !value.includes("{{"));
  const { value } = fc.letrec((inner) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(text, fc.string(), fc.double({ noNaN: true, noDefaultInfinity: true }), fc.boolean(), fc.constant(null)),
      fc.array(inner("value"), { maxLength: 4 }),
      fc.dictionary(text, inner("value"), { maxKeys: 4 }),
    ),
  }));
  const property = fc.property(value, (member) => {
    const document = { organization: 0, validator: "free", options: { member } };
    const config = parse(JSON.stringify(document, null, 2));
    expect(JSON.parse(config.canonical)).toEqual(JSON.parse(JSON.stringify(document)));
    expect(parse(config.canonical)).toEqual(config);
    expect(parse(stringify(document, { defaultStringType: "QUOTE_DOUBLE", doubleQuotedAsJSON: true })).hash).toBe(
      config.hash,
    );
  });
  fc.assert(property, { seed: 8785, numRuns: 300 });
});
