import { keccak256 } from "ethers/crypto";
import { isRecord, type Json } from "../json.js";
import type { InputDeclaration, Rule } from "../sdk/validator.js";
import { decodeText, normalizeText } from "../text/decode.js";
import { type ParsedDocument, parseDocument } from "../text/document.js";
import { readTextFile } from "../text/file.js";
import { DocumentError } from "../text/problem.js";
import { formatSize } from "../text/size.js";
import { canonicalize } from "./canonical.js";
import type { Config, Validators } from "./config.js";
import { flawsOfInput } from "./declarations.js";
import { flawsOfRule } from "./rules.js";
import { type Flaw, flawsOf } from "./schema-errors.js";
import { applySchema, CONFIG_SCHEMA } from "./schema.js";

/** Of the text as UTF-8, and of its canonical form. */
export const MAX_CONFIG_BYTES = 512 * 1024;

const TOO_LARGE = `is larger than the limit of ${formatSize(MAX_CONFIG_BYTES)}`;

/** A config that cannot be used, with the line and field of each problem. */
export class ConfigError extends DocumentError {
  override name = "ConfigError";
}

interface Envelope extends Rule {
  organization: string;
  title?: string;
  input?: InputDeclaration[];
}

/** Validates and hashes a config. `name` is what errors call it. Parsing its `canonical` gives the same config. */
export function parseConfig(
  source: Uint8Array | string,
  { name, validators }: { name: string; validators: Validators },
): Config {
  const document = readDocument(source, name);
  function refuse(flaws: Flaw[]): void {
    if (flaws.length === 0) return;
    const problems = flaws.map(({ path, message, key }) => document.problemAt(path, message, key));
    throw new ConfigError(name, problems);
  }

  if (!isRecord(document.value)) {
    const what = document.value === null ? "is empty" : "is not a map of names and values";
    refuse([
      { path: [], message: `${what}. A config has "organization", "validator" and "options"; \`init\` writes one.` },
    ]);
  }
  const canonical = canonicalWithinLimit(document.value);
  if (canonical === undefined) throw atStart(name, `${TOO_LARGE} once it is written out as JSON. Shorten it.`);

  // Read back from what is hashed, so that configs with one hash agree in everything, the order of keys included.
  const envelope = JSON.parse(canonical) as Envelope;
  refuse(
    flawsOf(applySchema(CONFIG_SCHEMA, envelope, "a config").errors, { data: envelope, parts: [], noun: "field" }),
  );

  const { organization, title, input = [], validator, options } = envelope;
  const rule = { validator, options };
  refuse([...flawsOfHeading(envelope), ...flawsOfInput(input), ...flawsOfRule(rule, validators, input)]);
  const hash = keccak256(Buffer.from(canonical));
  return {
    hash,
    canonical,
    organization: BigInt(organization).toString(),
    title: title?.trim() || undefined,
    input,
    rule,
  };
}

function flawsOfHeading({ organization, title = "" }: Envelope): Flaw[] {
  const flaws: Flaw[] = [];
  if (!/^\d+$/.test(organization)) {
    flaws.push({ path: ["organization"], message: "must be the organization's id in decimal, such as 0." });
  }
  // A title reaches terminals, and PostgreSQL, which cannot store a NUL.
  if (/\p{Cc}/u.test(title.trim())) {
    flaws.push({ path: ["title"], message: "must be one line, with no tab or other control character." });
  }
  return flaws;
}

export function readConfigFile(path: string, validators: Validators): Config {
  return parseConfig(readTextFile(path, { maxBytes: MAX_CONFIG_BYTES }), { name: path, validators });
}

function readDocument(source: Uint8Array | string, name: string): ParsedDocument {
  try {
    const mayFit = source.length <= 2 * MAX_CONFIG_BYTES + 2;
    const text = mayFit && (typeof source === "string" ? normalizeText(source) : decodeText(source, name));
    if (text === false || Buffer.byteLength(text) > MAX_CONFIG_BYTES) throw atStart(name, `${TOO_LARGE}. Shorten it.`);
    return parseDocument(text, { name });
  } catch (error) {
    if (error instanceof DocumentError) throw new ConfigError(name, error.problems);
    throw error;
  }
}

// Aliases can repeat a long text, so its length is added up before any of it is written out.
function canonicalWithinLimit(value: Json): string | undefined {
  if (lengthOf(value) > MAX_CONFIG_BYTES) return undefined;
  const canonical = canonicalize(value);
  return Buffer.byteLength(canonical) > MAX_CONFIG_BYTES ? undefined : canonical;
}

function lengthOf(value: Json): number {
  if (typeof value === "string") return value.length;
  if (typeof value !== "object" || value === null) return 1;
  if (Array.isArray(value)) return value.reduce<number>((sum, member) => sum + lengthOf(member), 0);
  return Object.entries(value).reduce((sum, [key, member]) => sum + key.length + lengthOf(member), 0);
}

function atStart(name: string, message: string): ConfigError {
  return new ConfigError(name, [{ line: 1, column: 1, field: "", message }]);
}
