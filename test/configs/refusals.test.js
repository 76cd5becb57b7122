import { ConfigError } from "#src/configs/parse.js";
import { UsageError } from "#src/errors.js";
import { configOf, parse, refusalOf } from "./sample-validators.js";

const api = (...lines) => configOf("api", "url: x", ...lines);
const free = (...lines) => configOf("free", ...lines);
const withInput = (declarations, ...lines) => `${api(...lines)}input: [${declarations}]`;
const nest = (levels) => "{ validator: each, options: { of: [".repeat(levels) + "] } }".repeat(levels);

test("a refusal gives the file, line, column and field, and what was likely meant", () => {
  const error = refusalOf(api("expect:", "  - path: km", "    greaterThan: 1"));
  const message = 'unknown test "greaterThan". Did you mean "gt"?';
  expect(error).toBeInstanceOf(ConfigError);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toBe(`c.yaml:7  options.expect[0]: ${message}`);
  expect(error.problems).toEqual([{ line: 7, column: 7, field: "options.expect[0]", message }]);
});

test("every mistake is told once, in the order of the file", () => {
  expect(refusalOf(configOf("api", "tries: 9", "ulr: x", "method: GTE")).message.split("\n")).toEqual([
    "c.yaml:4  options.tries: must be at most 5.",
    'c.yaml:5  options: unknown option "ulr". Did you mean "url"?',
    'c.yaml:6  options.method: must be one of GET, POST. Did you mean "GET"?',
  ]);
});

test.each([
  ["an empty file", "# nothing\n", /^c.yaml:1 {2}is empty/],
  ["a list", "- a", /is not a map/],
  ["no organization", "validator: free", /needs "organization"/],
  [
    "another spelling",
    "organisation: 0\nvalidator: free",
    /^c.yaml:1 {2}unknown field "organisation". Did you mean "organization"\?$/,
  ],
  ["a negative organization", "organization: -1\nvalidator: free", /organization: must be a whole number/],
  ["a template for the organization", 'organization: "{{chainId}}"\nvalidator: free', /organization: must be the/],
  [
    "an unknown validator",
    "organization: 0\nvalidator: apy",
    /:2 {2}validator: unknown validator "apy". Did you mean "api"/,
  ],
  ["no options", "organization: 0\nvalidator: api", /options: needs "url"/],
  ["an option without a value", api("code: #x"), /:5 {2}options.code: has no value/],
  ["a quoted number over its limit", api('tries: "9"'), /must be at most 5/],
  ["a short address", api("owner: 0x1234"), /options.owner: must be an address/],
  ["a fraction for a uint", api("id: 1.5"), /options.id: must be a whole number/],
  ["neither of two forms", api("tags: { a: 1 }"), /^c.yaml:5 {2}options.tags: must be text or a list\.[^\n]*$/],
  ["a mistake within one form", api("tags: [zz]"), /^c.yaml:5 {2}options.tags\[0\]: must be bytes in hex[^\n]*$/],
  ["tests that are not a list", api("expect: { path: a, gt: 1 }"), /options.expect: must be a list/],
  ["a bad JSONPath", api('expect: [{ path: "a[", exists: true }]'), /:5 {2}options.expect\[0\].path: /],
  ["what a validator's lint finds", configOf("api", "url: ftp://x"), /:4 {2}options.url: must not be FTP\.$/],
  [
    "a mistake in an inner rule",
    configOf("each", "of:", "- validator: api", "  options: { url: 1 }"),
    /:6 {2}options.of\[0\].options.url: must be text/,
  ],
  ["an inner rule with no validator", configOf("each", "of: [{ options: {} }]"), /options.of\[0\]: needs "validator"/],
  [
    "an unknown template",
    configOf("api", "url: x/{{claimr}}"),
    /unknown template "{{claimr}}". Did you mean {{claimer}}/,
  ],
  ["secret for secrets", api('code: "a\\n{{secret.KEY}}"'), /Did you mean {{secrets.KEY}}/],
  ["an undeclared input", api('owner: "{{input.who}}"'), /options.owner: .* Declare it under input/],
  [
    "a misspelt input",
    withInput("{ name: route, type: string }", 'id: "{{input.rout}}"'),
    /Did you mean {{input.route}}/,
  ],
  ["a template as a name", free('a: [{ "{{claimer}}": 1 }]'), /:4 {2}options.a\[0\]: .*templates fill only values/],
  ["a NUL in the title", `${api()}title: "Run\\0"`, /title: must be one line/],
  ["an unknown type", withInput("{ name: a, type: adress }"), /input\[0\].type: .*Did you mean "address"/],
  ["a type of no size", withInput('{ name: a, type: "()[]" }'), /is not an ABI type/],
  ["a huge fixed array", withInput('{ name: a, type: "uint8[99][99]" }'), /1024 values at most/],
  [
    "an input declared twice",
    withInput("{ name: a, type: bool }, { name: a, type: bool }"),
    /input\[1\].name: .*twice/,
  ],
  ["an unquoted template", api("owner: {{claimer}}"), /:5 {2}a value that starts with {{ needs quotes/],
  ["an unquoted template in a flow", free("a: { b: x/{{claimer}} }"), /:4 .*Put that value in quotes/],
  ["a key given twice", api("url: y"), /:5 {2}gives "url" a second time/],
  ["a tab", "organization: 0\noptions:\n\turl: x", /:3 {2}is indented with a tab/],
  ["curly quotes", api("code: “abc”"), /:5 {2}has curly quotes/],
  ["no-break spaces as indentation", "organization: 0\noptions:\n\u00a0\u00a0url: x", /:3 {2}has a no-break/],
  ["a no-break space after a value", api("code: abc\u00a0"), /:5 {2}has a no-break/],
  ["a bracket after the document", '{ "organization": 0, "validator": "free" }\n}\n', /:2 {2}is not valid YAML/],
  ["two documents", `${api()}---\n${api()}`, /:5 {2}starts a second document/],
  ["a comment in JSON", '{\n// ours\n"organization": 0 }', /:2 {2}has a comment that starts with a slash/],
  ["no space after a colon", free("a: {b:1}"), /Put a space after each colon/],
  ["a tag", free("a: !!binary aGk="), /:4 {2}has a YAML tag/],
  ["half a surrogate pair", free('a: "\\ud800"'), /surrogate/],
  ["an alias of itself", free("a: &a [*a]"), /alias with no anchor/],
  ["Windows-1252", Buffer.from(api("code: Málaga"), "latin1"), /:5 .*Windows-1252.*Save it as UTF-8/],
  ["a binary file", Buffer.from("504b03041400060008000000", "hex"), /is not text/],
])("refuses %s", (_, source, message) => {
  const error = refusalOf(source);
  expect(error.message).toMatch(message);
  expect(error).toBeInstanceOf(ConfigError);
});

test.each([
  ["size", free(`a: ${"x".repeat(512 * 1024)}`), /limit of 512 KB/],
  [
    "size, through aliases",
    free(`a: &a ${"x".repeat(99_000)}`, `b: [${"*a,".repeat(9)}]`),
    /512 KB once it is written/,
  ],
  ["nesting", free(`a: ${"[".repeat(100_000)}`), /more than 32 levels/],
  [
    "nesting, through aliases",
    free(`a: &a ${"[".repeat(20)}${"]".repeat(20)}`, `b: ${"[".repeat(20)}*a${"]".repeat(20)}`),
    /32 levels/,
  ],
  ["values", free(`a: [${"1,".repeat(200_000)}]`), /more than 10,000 values/],
  [
    "values, through aliases",
    free("a0: &a0 [1]", ...[0, 1, 2, 3, 4, 5, 6].map((n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`)),
    /10,000 values/,
  ],
  ["blank lines", free("a: 1") + "\n".repeat(400_000), /flood of blank lines/],
  ["documents", "---\n".repeat(100_000), /^c.yaml:9 {2}starts a second document/],
  ["aliases", free("a: &a 1", `b: [${"*a,".repeat(101)}]`), /more than 100 aliases/],
  ["nested rules", configOf("each", `of: [${nest(8)}]`), /nested 8 deep/],
  ["rules", configOf("each", `of: [${"{ validator: free },".repeat(64)}]`), /64 rules at most/],
  [
    "patterns",
    configOf(
      "each",
      `of: [${`{ validator: api, options: { url: x, expect: [${"{ path: a, matches: b },".repeat(51)}] } },`.repeat(2)}]`,
    ),
    /100 patterns at most/,
  ],
])("states its limit on %s", (_, source, message) => {
  expect(refusalOf(source).message).toMatch(message);
});

test("a config at the limits is accepted, also in its canonical form", () => {
  const deep = free(`a: ${"[".repeat(30)}1${"]".repeat(30)}`, `b: [${"1,".repeat(9900)}]`);
  for (const source of [deep, configOf("each", `of: [${nest(7)}]`)]) {
    expect(parse(parse(source).canonical)).toEqual(parse(source));
  }
});

test("source code may hold double braces of its own", () => {
  expect(parse(api("code: |", '  render("{{greeting}}");', "  done();")).rule.options.code).toContain("{{greeting}}");
});

test("a flood of mistakes is cut short", () => {
  const error = refusalOf(api(...Array.from({ length: 500 }, (_, index) => `extra${index}: 1`)));
  expect(error.problems).toHaveLength(20);
  expect(error.message).toMatch(/and 480 more\.$/);
});
