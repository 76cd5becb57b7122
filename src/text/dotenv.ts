import { DocumentError, positionsIn } from "./problem.js";
import { MESSAGES } from "./syntax.js";

const BLANK = /\s*(?:#[^\n]*)?/y;
const NAME = /(?:export[ \t]+)?([A-Za-z_][\w.-]*)[^\S\n]*=/y;
const QUOTED = /[^\S\n]*(?:"((?:[^"\\]|\\[^])*)"|'([^']*)'|`([^`]*)`)[^\S\n]*(?:#[^\n]*)?(?:\n|$)/y;
const REST_OF_LINE = /[^\n]*/y;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", '"': '"', "\\": "\\" };

/**
 * Reads NAME=VALUE lines. Node's own reader passes over a line that it does not understand, which would leave a
 * secret missing or cut short with no word of why. An error never quotes the text.
 */
export function parseDotenv(text: string, name: string): Map<string, string> {
  const values = new Map<string, string>();
  let offset = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  }

  const problem = (message: string) => new DocumentError(name, [{ ...positionsIn(text)(offset), field: "", message }]);

  function takeValue(): string {
    const [, double, single, backtick] = take(QUOTED) ?? [];
    const quoted = double?.replace(/\\(.)/g, (all, next: string) => ESCAPES[next] ?? all) ?? single ?? backtick;
    if (quoted !== undefined) return quoted;
    // As in a shell, # starts a comment only after a space, since keys and passwords may hold one.
    const value = (take(REST_OF_LINE)?.[0] ?? "").replace(/\s#.*/s, "").trim();
    if (/^["'`]/.test(value)) throw problem("has a quote that is not closed, or text after the closing quote.");
    if (/^[“”„‘’]/.test(value)) throw problem(MESSAGES.curlyQuotes);
    return value;
  }

  while (offset < text.length) {
    if (take(BLANK)?.[0]) continue;
    const key = take(NAME)?.[1];
    if (key === undefined) throw problem("is not NAME=VALUE. Put a value of several lines in quotes.");
    if (values.has(key)) throw problem("sets a name that an earlier line has set. Remove one of the two.");
    values.set(key, takeValue());
  }
  return values;
}
