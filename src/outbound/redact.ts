import { CUT } from "../sdk/excerpt.js";

const REDACTED = "[secret]";

/** A secret this short is common in any text, so it counts only where it stands as a word. */
const SHORT = 4;
/** This much of a secret's start gives it away, */
const HEAD = 8;
/** and this much of any other part. */
const PIECE = 12;

export interface Redactor {
  /** Hides the secrets in a text, also where they are escaped, encoded, in another case or cut short. */
  redact(this: void, text: string): string;
  /** Whether a text holds a whole secret, in any of those forms. A secret under 8 characters is never found. */
  holds(this: void, text: string): boolean;
}

export function createRedactor(secrets: Iterable<string>): Redactor {
  const values = Array.from(secrets).filter((secret) => secret.trim() !== "");
  const forms = [...new Set(values.flatMap(formsOf).map(lower))];
  const pieces = new Set<string>();
  for (const form of forms) for (let at = 0; at + PIECE <= form.length; at++) pieces.add(form.slice(at, at + PIECE));
  const telling = values.flatMap((secret) => (secret.length < HEAD ? [] : formsOf(secret).map(lower)));

  function redact(text: string): string {
    if (forms.length === 0) return text;
    const searched = lower(text);
    const spans: Span[] = [];
    for (let at = 0; at + PIECE <= searched.length; at++) {
      if (pieces.has(searched.slice(at, at + PIECE))) spans.push([at, at + PIECE]);
    }
    for (const form of forms) findHeads(searched, form, spans);
    return spans.length === 0 ? text : hide(text, spans);
  }

  function holds(text: string): boolean {
    const searched = lower(text);
    return telling.some((form) => searched.includes(form));
  }

  return { redact, holds };
}

type Span = [start: number, end: number];

/** Finds a form's start: all of a short one, enough of a long one, or what is left of it before a cut. */
function findHeads(text: string, form: string, spans: Span[]): void {
  const start = form.slice(0, SHORT - 1);
  for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at + 1)) {
    let length = start.length;
    while (length < PIECE && length < form.length && text[at + length] === form[length]) length++;
    const found =
      form.length < SHORT
        ? !/\w/.test(text.charAt(at - 1) + text.charAt(at + length))
        : length >= Math.min(HEAD, form.length) || text[at + length] === CUT;
    if (found) spans.push([at, at + length]);
  }
}

function hide(text: string, spans: Span[]): string {
  let result = "";
  let hiddenTo = -1;
  for (const [start, end] of spans.sort(([a], [b]) => a - b)) {
    if (start > hiddenTo) result += text.slice(Math.max(hiddenTo, 0), start) + REDACTED;
    hiddenTo = Math.max(hiddenTo, end);
  }
  return result + text.slice(hiddenTo);
}

/** The ways in which an API may give a value back. */
function formsOf(secret: string): string[] {
  if (secret.length < SHORT) return [secret];
  const bytes = Buffer.from(secret);
  const json = jsonEscaped(secret);
  const percent = encodeURIComponent(bytes.toString());
  const strictPercent = percent.replace(/[!'()*]/g, (character) => `%${codeOf(character, 2)}`);
  const unicode = (character: string) => `\\u${codeOf(character, 4)}`;
  const html = secret.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  return [
    secret,
    secret.trim(),
    bytes.toString("latin1"),
    jsonEscaped(bytes.toString("latin1")),
    json,
    jsonEscaped(json),
    json.replaceAll("/", "\\/"),
    json.replace(/[^ -~]/g, unicode),
    json.replace(/[^ -~]/g, unicode).replaceAll("/", "\\/"),
    json.replace(/[<>&]/g, unicode),
    json.replace(/[^ -~]|[<>&'+]/g, unicode),
    json.replace(/[<>&'=]/g, unicode),
    percent,
    strictPercent,
    strictPercent.replaceAll("%2F", "/"),
    encodeURI(bytes.toString()),
    encodeURIComponent(percent),
    new URLSearchParams({ "": secret }).toString().slice(1),
    html,
    html.replaceAll('"', "&quot;").replaceAll("'", "&#39;"),
    bytes.toString("hex"),
    ...base64Forms(bytes),
  ];
}

/** Inside a longer text, such as "user:secret", a secret's base64 depends on where it starts in a group of three. */
function base64Forms(bytes: Buffer): string[] {
  const inside = [0, 1, 2].map((shift) => {
    const encoded = Buffer.concat([Buffer.alloc(shift), bytes]).toString("base64");
    return encoded.slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3));
  });
  return [bytes.toString("base64"), ...inside].flatMap((form) => [
    form,
    form.replaceAll("+", "-").replaceAll("/", "_"),
  ]);
}

function jsonEscaped(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}

function codeOf(character: string, digits: number): string {
  return character.charCodeAt(0).toString(16).padStart(digits, "0");
}

/** "İ" is the one letter whose lower case is longer, which would shift every position after it. */
function lower(text: string): string {
  return text.replaceAll("İ", "i").toLowerCase();
}
