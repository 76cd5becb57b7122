import { getBytes, Interface, MaxUint256 } from "ethers";
import fc from "fast-check";
import { UsageError } from "#src/errors.js";
import { explainCall } from "#src/sdk/natspec/explain.js";
import { evaluate } from "#src/sdk/natspec/expression.js";
import { build } from "../support/solc.js";

const SOURCE = `contract Shop {
  struct Order { address to; uint256[] amounts; }
  /// @notice Will multiply \`a\` by 7
  ///   and give \`a * 7\` to \`msg.sender\` (café ☕)
  function multiply(uint256 a) external {}
  /// @notice Sends \`order.amounts[1] / 1e18\` of \`order.amounts.length\` to \`order.to\`, see \`balanceOf(order.to)\`
  function send(Order calldata order) external {}
  /// @notice Says \`words\`
  function say(string calldata words) external {}
  function silent() external {}
}`;
const SENDER = `0x${"ab".repeat(20)}`;
const { Shop } = build({ "Shop.sol": SOURCE });
const call = (name, ...args) => new Interface(Shop.abi).encodeFunctionData(name, args);
const explain = (calldata, more = {}) =>
  explainCall({
    metadata: Buffer.from(Shop.metadata),
    code: getBytes(Shop.runtime),
    calldata,
    sender: SENDER,
    ...more,
  });

describe("a call", () => {
  test("reads as its notice, with the expressions worked out", () => {
    expect(explain(call("multiply", 6))).toEqual({
      function: "multiply(uint256)",
      arguments: [{ name: "a", type: "uint256", value: 6n }],
      notice: `Will multiply 6 by 7 and give 42 to ${SENDER} (café ☕)`,
      unresolved: [],
      checked: true,
    });
  });

  test("is not rounded or wrapped at any size", () => {
    expect(explain(call("multiply", MaxUint256)).notice).toContain(`give ${MaxUint256 * 7n} to`);
  });

  test("reaches into structs and arrays, and leaves quoted code as written", () => {
    expect(explain(call("send", [SENDER, [1, 5n * 10n ** 18n]]))).toMatchObject({
      notice: `Sends 5 of 2 to ${SENDER}, see \`balanceOf(order.to)\``,
      unresolved: ["balanceOf(order.to)"],
    });
  });

  test("does not guess the sender", () => {
    expect(explain(call("multiply", 1), { sender: undefined }).unresolved).toEqual(["msg.sender"]);
  });

  test("keeps a string as short, harmless text", () => {
    expect(explain(call("say", "`msg.sender` $& \x1b[2J\n\u202e")).notice).toBe(
      "Says `msg.sender` $& \\u001b[2J\\u000a\\u202e",
    );
    expect(explain(call("say", "x".repeat(50_000))).notice).toBe(`Says ${"x".repeat(400)}…`);
  });

  test("has no notice when its author wrote none", () => {
    expect(explain(call("silent"))).toMatchObject({ function: "silent()", notice: null });
  });

  test.each([
    ["0x12", "shorter than a selector"],
    ["0x123", "even number of hex digits"],
    ["0x12345678", "no function with the selector 0x12345678"],
    [call("multiply", 1).slice(0, -2), "does not hold the arguments of multiply(uint256)"],
  ])("such as %s is refused with the cause", (calldata, cause) => {
    expect(() => explain(calldata)).toThrow(cause);
  });
});

describe("the metadata file", () => {
  const reversed = (_key, value) =>
    value?.constructor?.name === "Object" ? Object.fromEntries(Object.entries(value).reverse()) : value;
  const pretty = JSON.stringify(JSON.parse(Shop.metadata), reversed, 2);

  test.each([
    ["with a final newline", Buffer.from(`${Shop.metadata}\n`)],
    ["with a byte-order mark", Buffer.from(`\ufeff${Shop.metadata}`)],
    ["in UTF-16", Buffer.from(`\ufeff${Shop.metadata}\r\n`, "utf16le")],
    ["pretty-printed, reordered and with CRLF", Buffer.from(pretty.replaceAll("\n", "\r\n"))],
    ["inside a build artifact", Buffer.from(JSON.stringify({ metadata: {}, rawMetadata: Shop.metadata }))],
  ])("may be saved again %s", (_how, metadata) => {
    expect(explain(call("multiply", 6), { metadata })).toEqual(explain(call("multiply", 6)));
  });

  test("is checked against a Swarm hash too", () => {
    const { metadata, runtime } = build({ "Shop.sol": SOURCE }, { metadata: { bytecodeHash: "bzzr1" } }).Shop;
    const code = getBytes(runtime);
    expect(explain(call("silent"), { metadata: Buffer.from(metadata), code }).checked).toBe(true);
    expect(() => explain(call("silent"), { code })).toThrow("its trailer names bzzr1 0x");
  });

  test("is refused once a notice is changed, unless there is no code to check it against", () => {
    const metadata = Buffer.from(Shop.metadata.replace("by 7", "by 8"));
    expect(() => explain(call("multiply", 6), { metadata })).toThrow("is not this code's");
    expect(explain(call("multiply", 6), { metadata, code: undefined }).checked).toBe(false);
  });

  test("is refused with the cause when an editor decomposed its accents or left a comma", () => {
    const saved = (text) => () => explain(call("silent"), { metadata: Buffer.from(text) });
    expect(saved(pretty.normalize("NFD"))).toThrow("decomposed (NFD)");
    expect(saved('{"a":1,}')).toThrow("at position 7");
  });

  test("is refused for code without a hash", () => {
    expect(() => explain(call("silent"), { code: Uint8Array.of(0) })).toThrow("does not end in a metadata hash");
  });

  test.each(["", "[]", "null", '{"abi":[]}'])("cannot be %j", (text) => {
    expect(() => explain(call("silent"), { metadata: Buffer.from(text) })).toThrow(UsageError);
  });

  test("cannot exhaust memory with a huge array type", () => {
    const metadata = Buffer.from(Shop.metadata.replace('"type":"string"', '"type":"string[4000000000]"'));
    const { selector } = new Interface(["function say(string[4000000000])"]).fragments[0];
    expect(() => explain(selector, { metadata, code: undefined })).toThrow("fixed size of more than 4096");
  });
});

describe("an expression", () => {
  const names = new Map([
    ["a", 6n],
    ["list", [1n]],
  ]);

  test.each([
    ["a + 2 * 3", 12n],
    ["(a + 2) * 3", 24n],
    ["a - 2 - 3", 1n],
    ["a * 2 ** 3 ** 2", 3072n],
    ["-a ** 2", 36n],
    ["-a / 4", -1n],
    ["a % 4 + 0x10 + 1_000", 1018n],
  ])("%s follows Solidity's rules", (expression, value) => {
    expect(evaluate(expression, names)).toBe(value);
  });

  test.each([
    "a / 0",
    "a ** a ** a ** a",
    "a * 1e999999999",
    "a ** -1",
    "a * 1.5",
    "list[1]",
    "list + 1",
    "list.constructor",
    "process.exit(a)",
    "0x00",
    `${"(".repeat(10_000)}a`,
  ])("that has no value is left alone (%#)", (expression) => {
    expect(evaluate(expression, names)).toBeUndefined();
  });

  test("never throws", () => {
    const token = fc.constantFrom(..."a list ( ) [ ] . + - * ** / % 0 9 1e 0x _ e99 length".split(" "));
    const check = (tokens) =>
      expect(["bigint", "object", "undefined"]).toContain(typeof evaluate(tokens.join(""), names));
    fc.assert(
      fc.property(fc.array(token), (tokens) => void check(tokens)),
      { seed: 1, numRuns: 2000 },
    );
  });
});
