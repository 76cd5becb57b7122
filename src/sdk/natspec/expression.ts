/** A decoded argument. A struct is a map from its members' names. */
export type Value = bigint | boolean | string | Value[] | Map<string, Value>;

const MAX_CHARACTERS = 256;
const MAX_BITS = 1024n;
const LIMIT = 1n << MAX_BITS;
const TOKEN = /0x[0-9a-fA-F]+|\d[\d_]*(?:e\d+)?|[A-Za-z_$][\w$]*|\*\*|\S/g;

class Unworkable extends Error {}

function stop(): never {
  throw new Unworkable();
}

const integer = (value: Value) => (typeof value === "bigint" ? value : stop());
const bounded = (value: bigint) => (value > -LIMIT && value < LIMIT ? value : stop());
const divisor = (value: bigint) => (value === 0n ? stop() : value);
const power = (base: bigint, exponent: bigint) =>
  exponent < 0n || exponent > MAX_BITS ? stop() : bounded(base ** exponent);

interface Operator {
  binds: number;
  apply(left: bigint, right: bigint): bigint;
}

const UNARY_BINDS = 4;
const OPERATORS = new Map<string | undefined, Operator>([
  ["+", { binds: 1, apply: (left, right) => left + right }],
  ["-", { binds: 1, apply: (left, right) => left - right }],
  ["*", { binds: 2, apply: (left, right) => left * right }],
  ["/", { binds: 2, apply: (left, right) => left / divisor(right) }],
  ["%", { binds: 2, apply: (left, right) => left % divisor(right) }],
  ["**", { binds: 3, apply: power }],
]);

function literal(token: string): bigint {
  if (token.startsWith("0x")) return BigInt(token);
  const [digits = "", exponent = "0"] = token.replaceAll("_", "").split("e");
  return bounded(BigInt(digits) * power(10n, BigInt(exponent)));
}

function member(owner: Value, name: string): Value {
  if (owner instanceof Map) return owner.get(name) ?? stop();
  return Array.isArray(owner) && name === "length" ? BigInt(owner.length) : stop();
}

/**
 * Works out integer arithmetic with Solidity's precedence over names, members and indexes.
 * Gives undefined for anything else: authors also use backticks to quote code.
 */
export function evaluate(expression: string, names: Map<string, Value>): Value | undefined {
  if (expression.length > MAX_CHARACTERS) return undefined;
  const tokens: string[] = expression.match(TOKEN) ?? [];
  const take = (token: string) => tokens[0] === token && tokens.shift() !== undefined;

  function closedBy(bracket: string): Value {
    const value = operation(0);
    return take(bracket) ? value : stop();
  }

  function operand(): Value {
    const token = tokens.shift() ?? stop();
    if (token === "-") return -integer(operation(UNARY_BINDS));
    let value = token === "(" ? closedBy(")") : /^\d/.test(token) ? literal(token) : (names.get(token) ?? stop());
    for (;;) {
      if (take(".")) value = member(value, tokens.shift() ?? stop());
      else if (take("[")) value = (Array.isArray(value) ? value : stop())[Number(integer(closedBy("]")))] ?? stop();
      else return value;
    }
  }

  function operation(least: number): Value {
    let left = operand();
    for (;;) {
      const operator = OPERATORS.get(tokens[0]);
      if (!operator || operator.binds < least) return left;
      const right = operation(tokens.shift() === "**" ? operator.binds : operator.binds + 1);
      left = bounded(operator.apply(integer(left), integer(right)));
    }
  }

  try {
    // With no name in it, it is a quotation such as `0x00` or `1e18`, and reads best as written.
    if (!tokens.some((token) => names.has(token))) return undefined;
    const value = operation(0);
    return tokens.length === 0 ? value : undefined;
  } catch (thrown) {
    if (thrown instanceof Unworkable) return undefined;
    throw thrown;
  }
}
