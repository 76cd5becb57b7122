import { KEPT } from "./protocol.js";

type Redact = (text: string) => string;

const MAX_ERROR_CHARACTERS = 4096;
/** Secrets are looked for this far past a cut, so that one which spans it is still known for what it is. */
const MARGIN = 1024;

/** Never empty: a consumer takes an empty error for success. */
export function errorText(message: string, redact: Redact): string {
  return cut(message, MAX_ERROR_CHARACTERS, redact) || "the source threw an error with no message";
}

export function keptLines(lines: string[], redact: Redact): string[] {
  const kept: string[] = [];
  let left = KEPT.characters;
  for (const line of lines) {
    if (left <= 0 || kept.length === KEPT.lines) return [...kept, "The rest of the log is left out."];
    kept.push(cut(line, left, redact));
    left -= line.length + 1;
  }
  return kept;
}

function cut(text: string, most: number, redact: Redact): string {
  const hidden = redact(text.slice(0, most + MARGIN));
  // Through UTF-8, half a surrogate pair becomes a character that every store and encoder accepts.
  return Buffer.from(text.length > most ? `${hidden.slice(0, most)}…` : hidden).toString();
}
