import { id, keccak256, sha256, toBeHex } from "ethers";
import { deployCode, RETURNS_42 } from "../bytecode/code.js";
import { runCli } from "../support/cli.js";
import { tempFile } from "../support/files.js";
import { NOBODY, useChain } from "../support/rules.js";

const scene = useChain();
const upper = (hex) => `0x${hex.slice(2).toUpperCase()}`;
const WORD = toBeHex(0xabcdefn, 32);
const places = {};

beforeAll(async () => {
  const answers = await scene.chain.deploy("test/fixtures/Answers.sol", "Answers");
  await scene.chain.mined(answers.note("park", [1], [5, "park"], -1));
  Object.assign(places, { ANSWERS: answers.target, FORTY_TWO: await deployCode(scene.chain, RETURNS_42) });
});

const yaml = (validator, options) =>
  `organization: 0\nvalidator: ${validator}\noptions: { ${options.replace(/\$(ANSWERS|FORTY_TWO)/g, (_, name) => places[name])} }`;
const code = (test) => ["bytecode", `address: $FORTY_TWO, expect: [{ ${test} }]`];
const returns = (type, reply, test) => [
  "call",
  `address: $ANSWERS, function: raw(bytes) returns (${type}), args: [${reply}], expect: [{ ${test} }]`,
];
const digest = (wanted) => [
  "hash",
  `algorithm: sha256, packed: true, types: [string], values: [a], expect: [{ path: hash, equals: ${wanted} }]`,
];
const run = (word, more = "") => ["execute", `address: $FORTY_TWO, cases: [{ data: 0x, returns: ${word} }]${more}`];
const signed = (signature) => ["call", `address: $ANSWERS, function: "${signature}"`];
const RUN = "(uint256, string)";
const NOTED = `Noted(string indexed topic, uint16[] indexed, ${RUN} indexed, ${RUN}, int8)`;
const TEXT_0XAB = `${toBeHex(32, 32)}${toBeHex(4, 32).slice(2)}${"30786162".padEnd(64, "0")}`;

test.each([
  ["a code hash in capitals", code(`path: codeHash, equals: ${upper(keccak256(RETURNS_42))}`), "pass"],
  ["banned code in capitals", code(`path: code, notEquals: ${upper(RETURNS_42)}`), "fail"],
  ["bytes from the middle of code", code("path: code, contains: 0x6000F3"), "pass"],
  ["bytes that the code lacks", code("path: code, contains: 0x6001"), "fail"],
  ["a pattern on code", code('path: code, matches: "^0x602a"'), "pass"],
  ["a bytes32 in capitals", returns("bytes32", WORD, `path: result, in: [0x01, ${upper(WORD)}]`), "pass"],
  ["a bytes32 that is cut short", returns("bytes32", WORD, "path: result, equals: 0xabcdef"), "fail"],
  ["a number where bytes are", returns("bytes32", WORD, "path: result, equals: 5"), "error"],
  ["a string that looks like hex", returns("string", TEXT_0XAB, "path: result, equals: 0xab"), "pass"],
  ["that string in capitals", returns("string", TEXT_0XAB, "path: result, equals: 0xAB"), "fail"],
  [
    "a topic in capitals, in a filter",
    [
      "event",
      `address: $ANSWERS, event: "${NOTED}", expect: [{ path: "events[?@.topic == '${upper(id("park"))}']", exists: true }]`,
    ],
    "pass",
  ],
  ["a hash as sha256sum prints it", digest(sha256("0x61").slice(2)), "pass"],
  ["a hash in capitals, from a secret", digest('"{{secrets.HASH}}"'), "pass"],
  ["a limit in quotes", run(toBeHex(42, 32), ', maxGas: "18"'), "pass"],
  ["a limit in hex", run(toBeHex(42, 32), ", maxGas: 0x11"), "fail"],
  ["zero bits in quotes", ["hash", 'types: [bool], values: [true], zeroBits: "200"'], "fail"],
  ["an address in any case", ["hash", `types: [address], values: [${NOBODY.replace("dead", "DeaD")}]`], "pass"],
  ["a declaration from a base", signed("function caller() public view virtual returns (address);"), "pass"],
  ["a definition's first line", signed("function caller() external view override(A, B) returns (address) {"), "pass"],
])("%s", async (_name, [validator, options], outcome) => {
  const secrets = { HASH: upper(sha256("0x61")) };
  expect(await scene.judge(yaml(validator, options), { secrets })).toMatchObject({ outcome });
});

test("tells a right number of the wrong length from a wrong answer", async () => {
  expect(await scene.judge(yaml(...run("0x2a")))).toMatchObject({
    outcome: "fail",
    reason: "case 1 returned the right number in 32 bytes, but must return exactly 1",
  });
});

test("check runs inner rules on the latest block, and prints bytes as hex", async () => {
  const inner = ([validator, options]) => `{ validator: ${validator}, options: { ${options} } }`;
  const rules = [returns("bytes32", WORD, "path: result, exists: true"), ["not", `of: ${inner(run("0x"))}`]];
  const file = tempFile("all.yaml", yaml("all", `of: [${rules.map(inner).join(", ")}]`));
  const { code, json } = await runCli(["check", file, "--claimer", NOBODY, "--rpc", scene.chain.url, "--json"]);
  expect([code, json.outcome, json.evidence.rules[0].evidence.result]).toEqual([0, "pass", WORD]);
});
