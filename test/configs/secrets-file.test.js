import { readSecretsFile } from "#src/configs/secrets-file.js";
import { tempFile } from "../support/files.js";

const read = (content) => readSecretsFile(tempFile("secrets", content));

test("reads dotenv as people write it", () => {
  const lines = [
    "# keys",
    "A=plain",
    "export B = spaced out  # why",
    "C=pa#ss==",
    'D="one\\ntwo \\"2\\" # kept" # dropped',
    "E='$raw\\n'",
    'F="first',
    'second"',
    "EMPTY=",
    "G=#1",
  ];
  const secrets = {
    A: "plain",
    B: "spaced out",
    C: "pa#ss==",
    D: 'one\ntwo "2" # kept',
    E: "$raw\\n",
    F: "first\nsecond",
    G: "#1",
  };
  expect(read(lines.join("\n"))).toEqual(secrets);
  expect(read(Buffer.from(`\uFEFF${lines.join("\r\n")}\r\n`, "utf16le"))).toEqual(secrets);
});

test("reads JSON, and keeps the digits of a number", () => {
  const secrets = read('\uFEFF{\n\t"A": "x", "PIN": 0012, "ID": 9007199254740993, "EMPTY": "",\n}');
  expect(secrets).toEqual({ A: "x", PIN: "0012", ID: "9007199254740993" });
});

test.each([
  ["a bare value", "A=1\nhunter2", /:2 {2}is not NAME=VALUE/],
  ["YAML", "A: hunter2", /:1 {2}is not NAME=VALUE/],
  ["an open quote", 'A="hunter2\nB=2', /:1 {2}has a quote that is not closed/],
  ["curly quotes", "A=“hunter2”", /curly quotes/],
  ["a name set twice", "A=hunter2\nA=hunter2", /:2 {2}sets a name that an earlier line has set/],
  ["broken JSON", '{"A": "hunter2" "B": 1}', /:1 /],
  ["JSON that is cut short", '{"A": "hunter2', /:1 /],
  ["a bad escape", '{"A": "\\hunter2"}', /backslash/],
  ["a value without a name", '{"hunter2"}', /:1 /],
  ["a nested value", '{"A": {"B": "hunter2"}}', /:1 {2}has a secret that is not text/],
  ["a comment in JSON", '// keys\n{"A": "hunter2"}', /:1 {2}has a comment/],
  ["a list", '["hunter2"]', /must be an object/],
])("refuses %s without quoting it", (_, content, message) => {
  expect(() => read(content)).toThrow(message);
  expect(() => read(content)).not.toThrow(/unter2/);
});
