import fc from "fast-check";
import { query } from "json-p3";
import { compilePath } from "#src/sdk/expect/path.js";
import { createSelect } from "#src/sdk/expect/select.js";
import { lintExpect } from "#src/sdk/expect.js";
import { describeExpect, ExactNumber, judgeExpect, parseExactJson } from "#src/sdk/index.js";
import { fillTemplates } from "#src/sdk/templates.js";

const CLAIMER = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";
const CHECKSUMMED = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";

function contextOf(input = {}) {
  const values = { claimer: CLAIMER, "secrets.ANSWER": "Canberra" };
  const valueOf = (name) => values[name] ?? String(input[name.slice("input.".length)]);
  return { input, fill: (text, escape = (value) => value) => fillTemplates(text, (name) => escape(valueOf(name))) };
}

function judge(tests, json, input) {
  expect(lintExpect([tests].flat())).toEqual([]);
  return judgeExpect(contextOf(input), [tests].flat(), typeof json === "string" ? parseExactJson(json) : json);
}

const outcomeOf = ({ outcome, noData }) => (noData ? "no data" : outcome);

describe("one value", () => {
  test.each([
    [{ gte: 100 }, "100", "pass"],
    [{ gt: 100 }, "100.0", "fail"],
    [{ lt: 0 }, "-0", "fail"],
    [{ lte: -1.5 }, '"-1.50"', "pass"],
    [{ gte: 20 }, '"100"', "pass"],
    [{ gte: 1e18 }, "999999999999999999", "fail"],
    [{ gt: 0.1 }, "0.10000000000000000001", "pass"],
    [{ gt: 0 }, "1e-400", "pass"],
    [{ lt: "2e400" }, "1e400", "pass"],
    [{ gt: 1 }, "1e99999999999999999999", "error"],
    [{ gte: 0 }, '""', "error"],
    [{ gte: 0 }, '"0x10"', "error"],
    [{ gte: 0 }, '"1,000"', "error"],
    [{ gte: 0 }, '"Infinity"', "error"],
    [{ gte: 0 }, "true", "error"],
    [{ gte: 0 }, "[1]", "error"],
    [{ equals: "9007199254740993" }, "9007199254740993", "pass"],
    [{ equals: "9007199254740993" }, "9007199254740992", "fail"],
    [{ equals: 1000 }, "1e3", "pass"],
    [{ equals: "1.5" }, '"1.50"', "pass"],
    [{ equals: "01234" }, '"1234"', "fail"],
    [{ equals: "0e12" }, '"0e34"', "fail"],
    [{ equals: "{{claimer}}" }, `"${CHECKSUMMED}"`, "pass"],
    [{ equals: "lima" }, '"Lima"', "fail"],
    [{ equals: true }, '"true"', "error"],
    [{ equals: false }, "0", "error"],
    [{ equals: { a: [1, null] } }, '{"a":["1",null]}', "pass"],
    [{ equals: { a: 1 } }, '{"a":1,"b":2}', "fail"],
    [{ notEquals: "banned" }, '"active"', "pass"],
    [{ notEquals: "banned" }, '["banned"]', "error"],
    [{ notEquals: "banned" }, "null", "no data"],
    [{ in: ["gold", 2] }, "2", "pass"],
    [{ in: ["gold", 2] }, '"tin"', "fail"],
    [{ in: ["gold"] }, "true", "error"],
    [{ contains: "{{claimer}}" }, `[null,"${CHECKSUMMED}"]`, "pass"],
    [{ contains: "{{claimer}}" }, `"I am ${CHECKSUMMED}."`, "pass"],
    [{ contains: "admin" }, '["administrator"]', "fail"],
    [{ contains: "admin" }, "[]", "fail"],
    [{ contains: "a" }, '{"a":1}', "error"],
    [{ contains: 1 }, '"10"', "error"],
    [{ matches: "b+" }, '"abbc"', "pass"],
    [{ matches: "^b$" }, '"a\\nb"', "fail"],
    [{ matches: "^{{claimer}}$" }, `"${CHECKSUMMED}"`, "pass"],
    [{ matches: "1" }, "1", "error"],
    [{ exists: true }, "false", "pass"],
    [{ exists: true }, "null", "no data"],
    [{ exists: false }, "null", "pass"],
    [{ exists: false }, "0", "fail"],
  ])("%j on %s: %s", (tests, json, outcome) => {
    expect(outcomeOf(judge({ path: "x", ...tests }, `{"x":${json}}`))).toBe(outcome);
  });

  test("compares bigints exactly", () => {
    const bound = { path: "result", gte: (2n ** 255n).toString() };
    expect([2n ** 255n, 2n ** 255n - 1n].map((result) => judge(bound, { result }).outcome)).toEqual(["pass", "fail"]);
  });
});

describe("several values", () => {
  test.each([
    [{ gte: 40 }, '[5,"n/a",42]', "pass"],
    [{ gte: 40 }, '[5,"n/a"]', "error"],
    [{ gte: 40 }, "[5,null]", "fail"],
    [{ gte: 40 }, "[]", "no data"],
    [{ gte: 10, lte: 20 }, "[5,50]", "fail"],
    [{ gte: 10, lte: 20 }, "[5,15]", "pass"],
    [{ notEquals: 5 }, "[4,5]", "fail"],
    [{ notEquals: 5 }, "[4,6]", "pass"],
    [{ notEquals: 5 }, "[4,null]", "no data"],
    [{ notEquals: 5 }, "[4,true]", "error"],
    [{ exists: false }, "[null,1]", "fail"],
  ])("%j on %s: %s", (tests, json, outcome) => {
    expect(outcomeOf(judge({ path: "$[*]", ...tests }, json))).toBe(outcome);
  });

  test("a wrong value outweighs an error, and an error a missing value, in any order", () => {
    const [wrong, odd, missing] = ["low", "word", "absent"].map((path) => ({ path, gt: 1 }));
    const outcome = (...tests) => outcomeOf(judge(tests, { low: 0, word: "a" }));
    expect([outcome(odd, wrong), outcome(missing, wrong)]).toEqual(["fail", "fail"]);
    expect([outcome(missing, odd), outcome(odd, missing)]).toEqual(["error", "error"]);
  });
});

describe("paths", () => {
  const select = (path, json, input) =>
    createSelect(parseExactJson(json), contextOf(input), () => {})(compilePath(path));

  test.each([
    ["[0]", "[7]", [7]],
    ["x-y", '{"x-y":1}', [1]],
    ["$[?@.n > 0.5].n", '[{"n":0.5},{"n":0.75}]', [0.75]],
    ["$[?@.n == 0.0].n", '[{"n":0},{"n":1}]', [0]],
    ["$[?@.id == 9007199254740993].n", '[{"id":9007199254740992,"n":1},{"id":9007199254740993,"n":2}]', [2]],
    ["$[?@.wei > 5].n", '[{"wei":100000000000000000001,"n":1},{"wei":"6","n":2},{"wei":5,"n":3}]', [1, 2]],
    ["$[?@.who == '{{claimer}}'].n", `[{"who":"${CHECKSUMMED}","n":1}]`, [1]],
    ["km.{{claimer}}", `{"km":{"${CHECKSUMMED}":1}}`, [1]],
    ["$[?match(@, 'x.')]", '["xy","xyz",["xy"]]', ["xy"]],
    ["constructor", "{}", []],
    ["list.length", '{"list":[1]}', []],
    ["big.text", '{"big":100000000000000000001}', []],
    ["__proto__", '{"__proto__":1}', [1]],
  ])("%s in %s selects %j", (path, json, found) => {
    expect(select(path, json)).toEqual(found);
  });

  test("selects what json-p3 selects, on data where both are exact", () => {
    const paths = ["$..a", "$..*", "$.*[-1]", "$[::-1]", "$..[1:]", "$['a','b',0]", "$..[?@.a]", "$..[?!@.b]"];
    const filters = ["@.a == @.b", "@.a != 1", "@ <= 1", "@ > 'x'", "@.a >= $.b", "@ == null || @ == true && $.a"];
    const calls = ["length(@) == 1", "count(@.*) > 1", "value(@..a) == 1", "search(@, 'y')"];
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom(0, 1, 2, "x", "xy", "y", true, null),
        fc.array(tie("value"), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom("a", "b"), tie("value")),
      ),
    }));
    const all = [...paths, ...[...filters, ...calls].map((filter) => `$..[?${filter}]`)];
    const agrees = (data) => {
      const json = JSON.stringify(data);
      for (const path of all)
        expect([path, select(path, json)]).toEqual([path, query(path, JSON.parse(json)).values()]);
    };
    fc.assert(fc.property(value, agrees), { seed: 1, numRuns: 150 });
  });

  test.each(["' || @.id != '", '"]', "*", "{{claimer}}", "\\"])("the input %s stays a value", (id) => {
    const json = JSON.stringify({ list: [{ id: "other" }, { id }], map: { other: 0, [id]: 1 } });
    expect(select("list[?@.id == '{{input.id}}'].id", json, { id })).toEqual([id]);
    expect(select("list[?@.id == {{input.id}}].id", json, { id })).toEqual([id]);
    expect(select("list[?search(@.id, '{{input.id}}')].id", json, { id })).toEqual([id]);
    expect(select("map.{{input.id}}", json, { id })).toEqual([1]);
  });

  test("a template may be an index", () => {
    expect(select("list[{{input.at}}]", '{"list":["a","b"]}', { at: 1n })).toEqual(["b"]);
  });
});

describe("templates in tests", () => {
  test("an input in a pattern matches only itself", () => {
    const outcome = (code, name) => judge({ path: "code", matches: "^{{input.name}}+$" }, { code }, { name }).outcome;
    expect([outcome("abc", ".*"), outcome("abc", "x|a"), outcome(".*é.*é", ".*é")]).toEqual(["fail", "fail", "pass"]);
  });

  test("a boolean or a list from the input keeps its type", () => {
    const tests = [
      { path: "yes", equals: "{{input.yes}}" },
      { path: "n", in: "{{input.list}}" },
    ];
    expect(judge(tests, { yes: true, n: 2 }, { yes: true, list: [1n, 2n] }).outcome).toBe("pass");
  });

  test("a bound that is no number is the fault of whoever gave it", () => {
    expect(outcomeOf(judge({ path: "n", gt: "{{input.n}}" }, { n: 1 }, { n: "many" }))).toBe("no data");
    expect(judge({ path: "n", gt: "{{secrets.ANSWER}}" }, { n: 1 })).toMatchObject({ outcome: "error", retry: false });
  });

  test("the reason holds neither the data nor the secret, and the evidence holds what was found", () => {
    const hidden = { path: "city", equals: "{{secrets.ANSWER}}" };
    expect(judge(hidden, { city: "Sydney" })).toEqual({
      outcome: "fail",
      reason: "expected that city is a hidden value",
      evidence: { test: hidden, found: "Sydney" },
    });
  });
});

describe("hostile data", () => {
  const deep = "[".repeat(50_000) + "]".repeat(50_000);

  test.each([
    ["$..*..*..*", deep],
    ["$[?$[?$[?@ == 1]]]", JSON.stringify(new Array(5000).fill(0))],
    ["$[?@ == $[0]]", `[${deep}]`],
  ])("%s ends as an error", (path, json) => {
    expect(judge({ path, exists: true }, json)).toMatchObject({
      outcome: "error",
      reason: expect.stringMatching(/too large/),
      retry: false,
    });
  });

  test("a pattern that would backtrack for ever is decided", () => {
    const data = [`${"a".repeat(5000)}!`];
    expect(judge({ path: "[0]", matches: "^(a+)+$" }, data).outcome).toBe("fail");
    expect(judge({ path: "[?match(@, '(a+)+')]", exists: false }, data).outcome).toBe("pass");
  });

  test("evidence stays small", () => {
    const { evidence } = judge({ path: "$[*]", equals: "x" }, new Array(1000).fill("y".repeat(1000)));
    expect(JSON.stringify(evidence).length).toBeLessThan(500);
  });
});

test.each([
  [{ path: "a" }, [0], /needs a test/],
  [{ path: "runs.0.km", gt: 1 }, [0, "path"], /runs\[0\]/],
  [{ path: "a.", gt: 1 }, [0, "path"], /ends with a dot/],
  [{ path: "a", gt: "ten" }, [0, "gt"], /must be a number/],
  [{ path: "a", equals: null }, [0, "equals"], /use exists/],
  [{ path: "a", in: [] }, [0, "in"], /at least one/],
  [{ path: "a", exists: false, gt: 1 }, [0, "exists"], /beside another/],
  [{ path: "a", matches: "(?=x)" }, [0, "matches"], /RE2/],
  [{ path: "a", matches: "[{{input.x}}]" }, [0, "matches"], /in brackets/],
])("lint refuses %j", (entry, path, message) => {
  expect(lintExpect([entry])).toEqual([{ path, message: expect.stringMatching(message) }]);
});

test("describes tests in plain words", () => {
  const tests = [
    { path: "km", gte: 10, lt: 20 },
    { path: "tier", in: ["gold", "{{claimer}}"] },
    { path: "ban", exists: false },
  ];
  expect(describeExpect(tests)).toBe(
    'km is at least 10 and is less than 20 and tier is one of ["gold", the claimer] and ban is absent',
  );
});

describe("parseExactJson", () => {
  test("keeps the digits of long numbers, and leaves strings alone", () => {
    const parsed = parseExactJson('{"a\\"1234567890123456789":[-12345678901234567890,"12345678901234567890",1.5]}');
    expect(parsed).toStrictEqual({
      'a"1234567890123456789': [new ExactNumber("-12345678901234567890"), "12345678901234567890", 1.5],
    });
  });

  test.each(["{12345678901234567890:1}", "[012345678901234567890]", "{} x", ""])("refuses %j", (text) => {
    expect(() => parseExactJson(text)).toThrow(/JSON/);
  });
});
