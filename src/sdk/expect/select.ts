import { jsonpath, type JSONPathQuery } from "json-p3";
import { RE2JSException, type RE2JS } from "re2js";
import { wholeTemplate } from "../../configs/templates.js";
import { ExactNumber } from "../exact-json.js";
import { fillJson, type Filler } from "../fill.js";
import { textOf } from "./bytes.js";
import { compareNumbers, equal, isAddress, isObject, weightOf } from "./compare.js";
import { compilePattern, compileUncached, matches, MOST_PATTERN_LENGTH } from "./pattern.js";
import type { Spend } from "./work.js";

const { selectors, expressions } = jsonpath;
type Expression = jsonpath.expressions.FilterExpression;

/**
 * Runs paths on one document. json-p3 parses them, but its own evaluation rounds numbers, matches with a backtracking
 * engine and cannot be stopped, so the tree is walked here. Undefined stands for what RFC 9535 calls Nothing.
 */
export function createSelect(root: unknown, context: Filler, spend: Spend): (path: JSONPathQuery) => unknown[] {
  const patterns = new Map<Expression, RE2JS | undefined>();

  function query(path: JSONPathQuery, start: unknown): unknown[] {
    let values = [start];
    for (const segment of path.segments) {
      const parents = segment.token.kind === jsonpath.TokenKind.DDOT ? values.flatMap(descendants) : values;
      values = [];
      for (const parent of parents) {
        for (const selector of segment.selectors) {
          spend(1);
          for (const value of pick(selector, parent)) if (value !== undefined) values.push(value);
        }
      }
    }
    return values;
  }

  function children(parent: unknown): unknown[] {
    const values: unknown[] = Array.isArray(parent) ? parent : isObject(parent) ? Object.values(parent) : [];
    spend(1 + values.length * (Array.isArray(parent) ? 1 : 4));
    return values;
  }

  function descendants(start: unknown): unknown[] {
    const found = [];
    for (const pending = [start]; pending.length > 0;) {
      const value = pending.pop();
      found.push(value);
      for (const child of children(value).toReversed()) pending.push(child);
    }
    return found;
  }

  function pick(selector: jsonpath.JSONPathSelector, parent: unknown): unknown[] {
    if (selector instanceof selectors.NameSelector) return [member(parent, selector.name)];
    if (selector instanceof selectors.WildcardSelector) return children(parent);
    if (selector instanceof selectors.FilterSelector) {
      return children(parent).filter((child) => holds(selector.expression.expression, child));
    }
    if (!Array.isArray(parent)) return [];
    if (selector instanceof selectors.IndexSelector) return [parent.at(selector.index)];
    spend(parent.length);
    return selector.resolve(new jsonpath.JSONPathNode(parent, [], null)).map((node) => node.value);
  }

  function member(parent: unknown, written: string): unknown {
    const name = context.fill(written);
    spend(weightOf(name));
    if (Array.isArray(parent)) {
      return wholeTemplate(written) && /^(0|[1-9]\d*)$/.test(name) ? parent[Number(name)] : undefined;
    }
    if (!isObject(parent)) return undefined;
    if (Object.hasOwn(parent, name)) return parent[name];
    if (!isAddress(name)) return undefined;
    const keys = Object.keys(parent);
    spend(4 * keys.length);
    const key = keys.find((candidate) => equal(candidate, name, spend));
    return key === undefined ? undefined : parent[key];
  }

  function nodes(expression: Expression | undefined, current: unknown): unknown[] {
    if (!(expression instanceof expressions.FilterQuery)) return [];
    return query(expression.path, expression instanceof expressions.RootQuery ? root : current);
  }

  function holds(expression: Expression, current: unknown): boolean {
    spend(1);
    if (expression instanceof expressions.FilterQuery) return nodes(expression, current).length > 0;
    if (expression instanceof expressions.PrefixExpression) return !holds(expression.right, current);
    if (!(expression instanceof expressions.InfixExpression)) return valueOf(expression, current) === true;
    const { left, operator, right } = expression;
    if (operator === "&&") return holds(left, current) && holds(right, current);
    if (operator === "||") return holds(left, current) || holds(right, current);
    const [a, b] = [valueOf(left, current), valueOf(right, current)];
    const same = () => (a === undefined && b === undefined) || equal(a, b, spend) === true;
    if (operator === "==" || operator === "!=") return same() === (operator === "==");
    return (operator.startsWith("<") ? less(a, b) : less(b, a)) || (operator.endsWith("=") && same());
  }

  function less(a: unknown, b: unknown): boolean {
    const order = compareNumbers(a, b, spend);
    if (order !== undefined) return order < 0;
    const [left, right] = [textOf(a), textOf(b)];
    return left !== undefined && right !== undefined && left < right;
  }

  function valueOf(expression: Expression | undefined, current: unknown): unknown {
    if (expression instanceof expressions.FilterQuery) return nodes(expression, current)[0];
    if (expression instanceof expressions.StringLiteral) return fillJson(context, expression.value);
    if (expression instanceof expressions.BooleanLiteral) return expression.value;
    if (expression instanceof expressions.NullLiteral) return null;
    if (expression instanceof expressions.NumberLiteral) {
      const written = expression.token.value;
      return String(expression.value) === written ? expression.value : new ExactNumber(written);
    }
    if (expression instanceof expressions.FunctionExtension) return call(expression, current);
    return expression && holds(expression, current);
  }

  function call({ name, args: [first, second] }: jsonpath.expressions.FunctionExtension, current: unknown): unknown {
    if (name === "count" || name === "value") {
      const values = nodes(first, current);
      return name === "count" ? values.length : values.length === 1 ? values[0] : undefined;
    }
    const value = valueOf(first, current);
    const text = textOf(value);
    if (name === "length") {
      if (text === undefined) return Array.isArray(value) || isObject(value) ? children(value).length : undefined;
      spend(weightOf(text));
      return Array.from(text).length;
    }
    if (text === undefined || !second) return false;
    const pattern = patternOf(second, current);
    return pattern !== undefined && matches(pattern, text, spend, name === "match");
  }

  /** Undefined for what is no pattern, which RFC 9535 says matches nothing. */
  function patternOf(expression: Expression, current: unknown): RE2JS | undefined {
    try {
      if (expression instanceof expressions.StringLiteral) {
        if (patterns.has(expression)) return patterns.get(expression);
        patterns.set(expression, undefined);
        return patterns.set(expression, compilePattern(expression.value, context, spend)).get(expression);
      }
      const source = valueOf(expression, current);
      if (typeof source !== "string" || source.length > MOST_PATTERN_LENGTH) return undefined;
      return compileUncached(source, spend);
    } catch (thrown) {
      if (thrown instanceof RE2JSException) return undefined;
      throw thrown;
    }
  }

  return (path) => query(path, root);
}
