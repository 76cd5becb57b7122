import { Composer, type CST, type Document, isScalar, Lexer, Parser, type YAMLError } from "yaml";

/** What stops a document from being read, at an offset in its text. */
export class SyntaxProblem extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

/** A document's limits. They count what aliases stand for, so that a small file cannot grow into a large value. */
export const LIMITS = { depth: 32, values: 10_000, aliases: 100 } as const;

/** More than a value takes with its name, its punctuation, its spaces and a comment. */
const LEXEMES_A_VALUE = 16;
/** Empty documents are passed over, since a file may start or end with `---`. */
const MOST_MARKS = 8;

export const MESSAGES = {
  depth: `is nested more than ${LIMITS.depth} levels deep. Flatten it.`,
  values: `holds more than ${LIMITS.values.toLocaleString("en-US")} values. Shorten its lists.`,
  length: `holds more than ${LIMITS.values.toLocaleString("en-US")} values, or a flood of blank lines or comments. Shorten it.`,
  second: "starts a second document. Give each its own file.",
  template: 'a value that starts with {{ needs quotes, as in "{{claimer}}".',
  curlyQuotes: 'has curly quotes, which do not quote anything. Type straight ones (") around the text.',
  oddSpace: "has a no-break or invisible space, as text copied from a page does. Retype the spaces on this line.",
  slashComment: "has a comment that starts with a slash. Remove it, or start it with #.",
} as const;

export const ODD_SPACE = /[\u00a0\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]/;

// The library's other messages can quote the text, which may hold a key.
const CAUSES: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "is indented with a tab, which YAML forbids. Indent with spaces.",
  BAD_DQ_ESCAPE: "has a backslash that starts no escape. Double the backslash, or use single quotes in YAML.",
  BLOCK_AS_IMPLICIT_KEY: 'has ": " inside a value, or the next line is indented too far. Quote the value, or align it.',
  MULTILINE_IMPLICIT_KEY: 'is not "name: value". Check the colon, the space after it and the indentation.',
  BAD_SCALAR_START: "has a value that starts with a character that YAML reserves. Put the value in quotes.",
  BLOCK_IN_FLOW: "lacks a comma or a closing bracket here or on the line before.",
  NON_STRING_KEY: "has a list or a map where a name belongs. Put the value in quotes.",
  TAG_RESOLVE_FAILED: "has a YAML tag that is not supported. Remove it, or quote a value that starts with !.",
};

/** The one YAML or JSON document in a text; undefined when there is none. */
export function parseSyntax(text: string): Document.Parsed | undefined {
  const composer = new Composer({ schema: "core", resolveKnownTags: false, stringKeys: true, uniqueKeys: false });
  const all = [...composer.compose(tokensOf(text), true, text.length)];
  for (const { errors, warnings } of all) {
    const [error] = [...errors, ...warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
    if (error) throw new SyntaxProblem(error.pos[0], explain(error, text));
  }
  const [document, another] = all.filter(
    ({ contents }) => contents && !(isScalar(contents) && contents.value === null),
  );
  if (another) throw new SyntaxProblem(another.range[0], MESSAGES.second);
  return document;
}

/** Stops at a limit while reading, since building the tree of a huge or deep text is what takes time and stack. */
function* tokensOf(text: string): Generator<CST.Token> {
  const parser = new Parser();
  let [lexemes, documents] = [0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === "error") return;
      if (token.type === "document" && ++documents > MOST_MARKS) throw new SyntaxProblem(token.offset, MESSAGES.second);
    }
    if (parser.stack.length > LIMITS.depth + 3) throw new SyntaxProblem(parser.offset, MESSAGES.depth);
    if (++lexemes > LEXEMES_A_VALUE * LIMITS.values) {
      throw new SyntaxProblem(parser.offset, MESSAGES.length);
    }
  }
  yield* parser.end();
}

function explain(error: YAMLError, text: string): string {
  const [offset] = error.pos;
  const end = text.indexOf("\n", offset);
  const line = text.slice(text.slice(0, offset).lastIndexOf("\n") + 1, end === -1 ? undefined : end);
  if (error.code !== "TAB_AS_INDENT") {
    if (ODD_SPACE.test(line)) return MESSAGES.oddSpace;
    if (/(^ *|[:,[{-] ?)[“”„‘’]/.test(line)) return MESSAGES.curlyQuotes;
    if (/(: |- |\[|, )\{\{/.test(line)) return MESSAGES.template;
    if (/(^|\s)\/[/*]/.test(line)) return MESSAGES.slashComment;
    if (line.startsWith("```")) return "is a Markdown code fence. Remove this line and the one that closes it.";
    if (/[[{]/.test(line) && /[\w/=]\{\{|\w\[/.test(line) && error.code !== "BAD_DQ_ESCAPE") {
      return "has brackets or braces in a value inside [ ] or { }. Put that value in quotes.";
    }
  }
  const known = CAUSES[error.code];
  if (known) return known;
  const quotesNothing = error.code === "MISSING_CHAR" || error.code === "BAD_INDENT";
  return `is not valid YAML or JSON${quotesNothing ? ` (${error.message})` : ""}. Check quotes, commas and indentation.`;
}
