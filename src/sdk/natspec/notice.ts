import { evaluate, type Value } from "./expression.js";

const MAX_NOTICE_CHARACTERS = 4000;
const MAX_VALUE_CHARACTERS = 400;

const cut = (text: string, most: number) =>
  text.length > most ? `${text.slice(0, most).replace(/\p{Cs}$/u, "")}…` : text;

/** A caller's string must not move a terminal's cursor, start a new line or reverse the text. */
const printable = (text: string) =>
  text.replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

function words(value: Value): string {
  if (Array.isArray(value)) return `[${value.slice(0, MAX_VALUE_CHARACTERS).map(words).join(", ")}]`;
  if (value instanceof Map) return `{${[...value].map(([name, held]) => `${name}: ${words(held)}`).join(", ")}}`;
  return String(value);
}

/** Fills in a notice's backtick expressions, once. Those that cannot be worked out stay as written, and are listed. */
export function renderNotice(notice: string, names: Map<string, Value>): { text: string; unresolved: string[] } {
  const unresolved: string[] = [];
  const oneLine = cut(notice, MAX_NOTICE_CHARACTERS).replace(/\s+/g, " ").trim();
  const filled = oneLine.replace(/`([^`]*)`/g, (written, expression: string) => {
    const value = evaluate(expression, names);
    if (value !== undefined) return cut(words(value), MAX_VALUE_CHARACTERS);
    unresolved.push(printable(expression));
    return written;
  });
  return { text: printable(cut(filled, MAX_NOTICE_CHARACTERS)), unresolved };
}
