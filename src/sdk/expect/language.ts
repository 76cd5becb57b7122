import { fillTemplates, secretNameOf, templatesIn, wholeTemplate } from "../../configs/templates.js";
import type { Json } from "../../json.js";
import { excerpt } from "../excerpt.js";
import type { OptionProblem } from "../validator.js";
import { isAddress, isNumeric } from "./compare.js";
import { pathProblem } from "./path.js";
import { patternProblem } from "./pattern.js";

/** A path, and the tests that a value at it must meet. */
export interface Expectation {
  path: string;
  equals?: Json;
  notEquals?: Json;
  in?: Json[] | string;
  gt?: number | string;
  gte?: number | string;
  lt?: number | string;
  lte?: number | string;
  contains?: Json;
  matches?: string;
  exists?: boolean;
}

export type TestName = Exclude<keyof Expectation, "path">;

const WORDS: Record<TestName, string> = {
  exists: "is present",
  equals: "is",
  notEquals: "is not",
  in: "is one of",
  gt: "is more than",
  gte: "is at least",
  lt: "is less than",
  lte: "is at most",
  contains: "contains",
  matches: "matches",
};
const TEST_NAMES = Object.keys(WORDS) as TestName[];

export function testsOf(expectation: Expectation): TestName[] {
  return TEST_NAMES.filter((name) => expectation[name] !== undefined);
}

export function isOrdering(name: TestName): name is "gt" | "gte" | "lt" | "lte" {
  return name === "gt" || name === "gte" || name === "lt" || name === "lte";
}

const bound = (description: string) => ({ description, type: ["number", "string"] });

/** The JSON Schema of an `expect` list. `lintExpect` finds what it cannot. */
export const expectSchema = {
  description: "Tests on the data, all of which must hold.",
  type: "array",
  maxItems: 100,
  items: {
    type: "object",
    required: ["path"],
    additionalProperties: false,
    properties: {
      path: {
        description: 'A JSONPath; the leading "$." may be left out.',
        type: "string",
        minLength: 1,
        maxLength: 1000,
      },
      equals: { description: "The value is this." },
      notEquals: { description: "No selected value is this." },
      in: { description: "The value is one of these.", type: ["array", "string"] },
      gt: bound("The value is more than this."),
      gte: bound("The value is at least this."),
      lt: bound("The value is less than this."),
      lte: bound("The value is at most this."),
      contains: { description: "The list has this member, or the text has this in it." },
      matches: { description: "This pattern, in RE2 syntax, is found anywhere in the text.", type: "string" },
      exists: { description: "Whether there is a value other than null.", type: "boolean" },
    },
  },
};

/** Problems in a list that fits `expectSchema`. Their paths start at the list: `[0, "gte"]`. */
export function lintExpect(tests: readonly Expectation[]): OptionProblem[] {
  return tests.flatMap((expectation, index) => {
    const names = testsOf(expectation);
    if (names.length === 0) return [{ path: [index], message: `needs a test: one of ${TEST_NAMES.join(", ")}` }];
    const found: [string, string | undefined][] = [
      ["path", pathProblem(expectation.path)],
      ...names.map((name): [string, string | undefined] => [name, testProblem(expectation, name)]),
    ];
    return found.flatMap(([key, message]) => (message === undefined ? [] : [{ path: [index, key], message }]));
  });
}

function testProblem(expectation: Expectation, name: TestName): string | undefined {
  const value = expectation[name];
  if (value === null) return "cannot be null, which fails every test: use exists instead";
  if (name === "exists" && value === false && testsOf(expectation).length > 1) {
    return "cannot be false beside another test, which a missing value would fail";
  }
  if (name === "matches") return patternProblem(expectation.matches ?? "");
  if (name === "in") {
    const fits = typeof value === "string" ? wholeTemplate(value)?.startsWith("input.") : expectation.in?.length;
    return fits ? undefined : "must be a list of at least one value, or a template for an input that is a list";
  }
  if (isOrdering(name) && !isNumeric(value) && !(typeof value === "string" && templatesIn(value).length > 0)) {
    return "must be a number, such as 100 or 0.5, or a template";
  }
  return undefined;
}

/** The tests in plain words, such as "data.km is at least 100 and banned is false". Templates are not filled. */
export function describeExpect(tests: readonly Expectation[] = []): string {
  return tests.map(describeExpectation).join(" and ");
}

export function describeExpectation(expectation: Expectation): string {
  const phrases = testsOf(expectation).map((name) => {
    if (name === "exists") return expectation.exists ? WORDS.exists : "is absent";
    return `${WORDS[name]} ${excerpt(describeValue(expectation[name] ?? null), 200)}`;
  });
  return `${expectation.path} ${phrases.join(" and ")}`;
}

function describeValue(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(describeValue).join(", ")}]`;
  if (typeof value !== "string") return JSON.stringify(value);
  if (wholeTemplate(value) !== undefined) return fillTemplates(value, describeTemplate);
  return isNumeric(value) || isAddress(value) ? value : `"${value}"`;
}

function describeTemplate(name: string): string {
  if (secretNameOf(name) !== undefined) return "a hidden value";
  return name === "claimer" ? "the claimer" : `{{${name}}}`;
}
