import { Decimal } from "decimal.js";
import { compile, type JSONPathQuery } from "json-p3";
import { cached } from "../../cached.js";
import { messageOf } from "../../errors.js";

const QUOTED = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/.source;
const TEMPLATE = /\{\{ *[A-Za-z_][\w.-]* *\}\}/.source;
const NAME_WITH_TEMPLATE = `(\\.\\.?)([\\w-]*(?:${TEMPLATE}[\\w-]*)+)`;
const LEADING_ZERO = /(?<![\w.-])0[.eE][\d.eE+-]+/.source;
const REWRITTEN = new RegExp(`${QUOTED}|${NAME_WITH_TEMPLATE}|(${TEMPLATE})|(${LEADING_ZERO})`, "g");

/** Parses a path with its templates still in it, each inside a string, so that no value is ever parsed as syntax. */
export const compilePath = cached(2000, (path): JSONPathQuery => {
  const rooted = /^\$($|[.[\s])/.test(path) ? path : /^(\[|\.)/.test(path) ? `$${path}` : `$.${path}`;
  return compile(rooted.replace(REWRITTEN, rewrite));
});

function rewrite(whole: string, dots?: string, name?: string, template?: string, number?: string): string {
  if (name !== undefined) return `${dots === ".." ? dots : ""}['${name}']`;
  if (template !== undefined) return `'${template}'`;
  if (number === undefined) return whole;
  // json-p3 refuses a number that starts with 0, such as 0.5, but takes 5e-1.
  const value = new Decimal(number);
  return value.isZero() ? "0" : value.toExponential();
}

/** Why a path cannot be used, if so. */
export function pathProblem(path: string): string | undefined {
  try {
    if (!/(?<!\.)\.$/.test(path)) return void compilePath(path);
    return "is not a JSONPath: it ends with a dot";
  } catch (thrown) {
    return `is not a JSONPath: ${messageOf(thrown)}. Write an index as runs[0], and an unusual name as ['v1.score']`;
  }
}
