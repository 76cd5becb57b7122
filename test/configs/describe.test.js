import { describeConfig } from "#src/configs/describe.js";
import { hostsOf, secretNamesOf } from "#src/configs/needs.js";
import { configOf, parse, validators } from "./sample-validators.js";

const nested = parse(
  configOf(
    "each",
    "of:",
    '- { validator: api, options: { url: "https://b.example/{{claimer}}?key={{secrets.B}}" } }',
    "- validator: each",
    "  options: { of: [{ validator: api, options: { url: 'https://A.example:8443/', uses: [A, B] } }] }",
  ),
);

test("finds hosts and secrets through inner rules", () => {
  expect(hostsOf(nested, validators)).toEqual(["a.example", "b.example"]);
  expect(secretNamesOf(nested, validators)).toEqual(["A", "B"]);
});

test("describes inner rules, with placeholders inside a URL", () => {
  const described = "Ask https://b.example/<claimer>?key=<secret> and Ask https://A.example:8443/";
  expect(describeConfig(nested, validators)).toBe(described);
});

test("a template that stands alone reads as words", () => {
  const code = `'{{claimer}} sends "{{input.word}}", equal to {{secrets.ANSWER}}.'`;
  const config = parse(`${configOf("api", "url: x", `code: ${code}`)}input: [{ name: word, type: string }]`);
  expect(describeConfig(config, validators)).toBe("The claimer sends the claimer's word, equal to a secret.");
});

test("a validator that cannot word its options is told by its description", () => {
  const config = parse("organization: 0\nvalidator: free");
  const throwing = new Map([["free", { ...validators.get("free"), describe: () => null.words }]]);
  expect(describeConfig(config, validators)).toBe("Anything goes.");
  expect(describeConfig(config, throwing)).toBe("Anything goes.");
});

test("a description holds no control character", () => {
  expect(describeConfig(parse(configOf("api", 'url: "a\\e[2J\\0b"')), validators)).toBe("Ask a [2J b");
});
