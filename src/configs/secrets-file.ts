import { isRecord } from "../json.js";
import { parseDocument } from "../text/document.js";
import { parseDotenv } from "../text/dotenv.js";
import { readTextFile } from "../text/file.js";
import { DocumentError } from "../text/problem.js";

const MAX_BYTES = 256 * 1024;

/** Reads secrets from JSON or dotenv. One with an empty value is not set. An error never quotes a value. */
export function readSecretsFile(path: string): Record<string, string> {
  const text = readTextFile(path, { maxBytes: MAX_BYTES });
  const isJson = /^\s*([{[]|\/[/*]|```)/.test(text);
  const entries = isJson ? entriesOfJson(text, path) : [...parseDotenv(text, path)];
  return Object.fromEntries(entries.filter(([, value]) => value !== ""));
}

function entriesOfJson(text: string, name: string): [string, string][] {
  const document = parseDocument(text, { name, asText: true });
  if (!isRecord(document.value)) {
    throw new DocumentError(name, [document.problemAt([], 'must be an object, such as { "API_KEY": "…" }.')]);
  }
  return Object.entries(document.value).map(([key, value]) => {
    if (typeof value === "string") return [key, value];
    // The name is left out, since in `{ "value" }` it is the value.
    throw new DocumentError(name, [
      document.problemAt([], 'has a secret that is not text. Write "NAME": "value".', key),
    ]);
  });
}
