import { messageOf, UsageError } from "../errors.js";
import { isRecord } from "../json.js";
import { quote } from "../text/suggest.js";
import { contentHash, type ContentHashKind } from "./content-hash.js";

const MAX_METADATA_BYTES = 2_000_000;

/** What solc writes about one contract. Only the outline is checked. */
export interface SolidityMetadata {
  compiler: { version: string };
  language?: unknown;
  settings: Record<string, unknown>;
  sources: Record<string, unknown>;
  output?: unknown;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (thrown) {
    const cause = quote(
      messageOf(thrown)
        .replace(/, .* is not valid JSON$/s, "")
        .replace(" in JSON", ""),
    );
    throw new UsageError(`The metadata is not JSON: ${cause}. Give the file that \`solc --metadata\` writes.`);
  }
}

/** Reads solc's metadata, alone or inside a build artifact. `text` is the metadata's own. */
export function readMetadata(given: string): { metadata: SolidityMetadata; text: string } {
  if (given.length > MAX_METADATA_BYTES) throw new UsageError("The metadata is larger than 2 MB.");
  const outer = parse(given);
  const inner = isRecord(outer) ? (outer.rawMetadata ?? outer.metadata) : undefined;
  const found = typeof inner === "string" ? parse(inner) : outer;
  if (
    !isRecord(found) ||
    !isRecord(found.compiler) ||
    typeof found.compiler.version !== "string" ||
    !isRecord(found.settings) ||
    !isRecord(found.sources)
  ) {
    throw new UsageError(
      "The metadata lacks `compiler.version`, `settings` or `sources`. Give the file that `solc --metadata` writes.",
    );
  }
  return { metadata: found as unknown as SolidityMetadata, text: typeof inner === "string" ? inner : given };
}

/**
 * Whether `text` is the metadata that has this hash. Editors and formatters change the layout but not the meaning,
 * so it is also tried as solc writes it: compact, with sorted keys and only ASCII.
 */
export function isMetadataOf(kind: ContentHashKind, hash: string, text: string): boolean {
  const hasHash = (form: string) => contentHash(kind, Buffer.from(form)) === hash;
  if (hasHash(text)) return true;
  const sorted = sortedJson(JSON.parse(text), 0);
  const escaped = sorted.replace(
    /[\u0080-\uffff]/g,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return [...new Set([text.trim(), escaped, sorted])].some(hasHash);
}

function sortedJson(value: unknown, depth: number): string {
  if (depth > 200) throw new UsageError("The metadata is nested more than 200 deep.");
  if (Array.isArray(value)) return `[${value.map((item) => sortedJson(item, depth + 1)).join(",")}]`;
  if (!isRecord(value)) return JSON.stringify(value);
  const keys = Object.keys(value).sort();
  return `{${keys.map((key) => `${JSON.stringify(key)}:${sortedJson(value[key], depth + 1)}`).join(",")}}`;
}
