import { excerptJson } from "../excerpt.js";
import { fillJson, type Filler, unusable } from "../fill.js";
import { error, type Evidence, fail, pass, type Verdict, VerdictError } from "../verdict.js";
import { Bytes, digitsOf, textOf } from "./bytes.js";
import { type Answer, compareNumbers, equal, isAddress, isNumeric, typeOf, weightOf } from "./compare.js";
import { describeExpectation, type Expectation, isOrdering, type TestName, testsOf } from "./language.js";
import { compilePath } from "./path.js";
import { compilePattern, matches } from "./pattern.js";
import { createSelect } from "./select.js";
import { createWorkLimit, type Spend } from "./work.js";

const FOUND_SIZE = 300;

/**
 * Judges data by an `expect` list whose templates are not yet filled; with no tests it passes. `evidence` is added to
 * the verdict's. The reason quotes the tests as they were written, and never the data.
 */
export function judgeExpect(
  context: Filler,
  tests: readonly Expectation[] | undefined,
  data: unknown,
  evidence: Evidence = {},
): Verdict {
  if (!tests?.length) return pass(evidence);
  const spend = createWorkLimit();
  const select = createSelect(data, context, spend);
  const held = [];
  let undecided: Verdict | undefined;

  for (const expectation of tests) {
    let values: unknown[] = [];
    let verdict: Verdict | undefined;
    try {
      values = select(compilePath(expectation.path));
      verdict = judgeValues(context, expectation, values, spend);
    } catch (thrown) {
      if (!(thrown instanceof VerdictError)) throw thrown;
      verdict = thrown.verdict;
    }
    const found = excerptJson(values.length > 1 ? values : values[0], FOUND_SIZE);
    if (!verdict) {
      held.push({ path: expectation.path, found });
      continue;
    }
    verdict = { ...verdict, evidence: { test: expectation, found, ...evidence } };
    // A value that is wrong settles it. A missing one does not outweigh an error: the data may be broken as a whole.
    if (verdict.outcome === "fail" && !verdict.noData) return verdict;
    if (!undecided || (verdict.outcome === "error" && undecided.outcome !== "error")) undecided = verdict;
  }
  return undecided ?? pass({ tests: held, ...evidence });
}

/** Undefined when the expectation holds. */
function judgeValues(context: Filler, expectation: Expectation, values: unknown[], spend: Spend): Verdict | undefined {
  const present = values.filter((value) => value !== null);
  const unmet = () => `expected that ${describeExpectation(expectation)}`;
  const missing = () => fail(`${unmet()}, but it has no value`, {}, { noData: true });
  if (expectation.exists === false) return present.length === 0 ? undefined : fail(unmet());
  if (present.length === 0) return missing();

  // One value must meet all the tests of an entry, so that `gte` with `lte` is a range.
  const names = testsOf(expectation).filter((name) => name !== "exists" && name !== "notEquals");
  const tests = names.map((name) => createTest(context, expectation, name, spend));
  let odd: unknown;
  const noting = (value: unknown, answer: Answer) => {
    if (answer === undefined) odd ??= value;
    return answer;
  };
  const meetsAll = (value: unknown) => every(tests, (test) => test(value));
  const answers = [some(present, (value) => noting(value, meetsAll(value)))];
  const forAll = expectation.notEquals !== undefined;
  if (forAll) {
    const differs = createTest(context, expectation, "notEquals", spend);
    answers.push(every(present, (value) => noting(value, differs(value))));
  }

  if (answers.includes(false)) return fail(unmet());
  if (answers.includes(undefined))
    return error(`${unmet()}, but found ${typeOf(odd)} that cannot be compared with that`);
  return forAll && present.length < values.length ? missing() : undefined;
}

function createTest(
  context: Filler,
  expectation: Expectation,
  name: TestName,
  spend: Spend,
): (value: unknown) => Answer {
  const written = expectation[name] ?? null;
  if (name === "matches") {
    const pattern = compilePattern(expectation.matches ?? "", context, spend);
    return (value) => {
      const text = textOf(value);
      return text === undefined ? undefined : matches(pattern, text, spend);
    };
  }
  const wanted = fillJson(context, written);
  const mustBe = (what: string) =>
    unusable(written, `${JSON.stringify(written)}, in the test of ${expectation.path}, must be ${what}`);
  if (isOrdering(name)) {
    if (!isNumeric(wanted)) throw mustBe("a number");
    return (value) => {
      const order = compareNumbers(value, wanted, spend);
      if (order === undefined) return undefined;
      return order === 0 ? name.endsWith("e") : order > 0 === name.startsWith("g");
    };
  }
  if (name === "in") {
    if (!Array.isArray(wanted)) throw mustBe("a list");
    return (value) => isMember(value, wanted, spend);
  }
  if (name === "contains") return (value) => contains(value, wanted, spend);
  return (value) => {
    const same = equal(value, wanted, spend);
    return same === undefined ? undefined : same === (name === "equals");
  };
}

function contains(value: unknown, wanted: unknown, spend: Spend): Answer {
  if (Array.isArray(value)) return isMember(wanted, value, spend);
  const text = textOf(value);
  if (text === undefined || typeof wanted !== "string") return undefined;
  spend(weightOf(text) + weightOf(wanted));
  if (value instanceof Bytes) return digitsOf(text).includes(digitsOf(wanted));
  return isAddress(wanted) ? text.toLowerCase().includes(wanted.toLowerCase()) : text.includes(wanted);
}

/** A list may mix types. Only one in which nothing can be compared gives no answer. */
function isMember(value: unknown, list: readonly unknown[], spend: Spend): Answer {
  spend(list.length);
  const answers = list.filter((item) => item !== null).map((item) => equal(value, item, spend));
  if (answers.includes(true)) return true;
  return answers.length === 0 || answers.includes(false) ? false : undefined;
}

function some<Item>(items: readonly Item[], test: (item: Item) => Answer): Answer {
  return settle(true, items, test);
}

function every<Item>(items: readonly Item[], test: (item: Item) => Answer): Answer {
  return settle(false, items, test);
}

/** One `decisive` answer settles it, whatever could not be compared. */
function settle<Item>(decisive: boolean, items: readonly Item[], test: (item: Item) => Answer): Answer {
  let result: Answer = !decisive;
  for (const item of items) {
    const answer = test(item);
    if (answer === decisive) return decisive;
    if (answer === undefined) result = undefined;
  }
  return result;
}
