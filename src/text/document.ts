import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  type Scalar,
  type YAMLMap,
} from "yaml";
import { isRecord, type Json, type JsonObject } from "../json.js";
import { exactNumber, MOST_DIGITS } from "./number.js";
import { DocumentError, fieldOf, type Path, positionsIn, type Problem } from "./problem.js";
import { LIMITS, MESSAGES, ODD_SPACE, parseSyntax, SyntaxProblem } from "./syntax.js";
import { quote } from "./suggest.js";

export interface ParsedDocument {
  /** Null when the text holds nothing but comments. */
  value: Json;
  /** A problem with the value at `path`, placed there, or at its member `key`. */
  problemAt(path: Path, message: string, key?: string | number): Problem;
}

export interface DocumentOptions {
  /** What errors call the document. */
  name: string;
  /** Gives numbers and booleans as the text that was written. */
  asText?: boolean;
}

/** Reads YAML or JSON. Numbers are never rounded, an unquoted 0x… is a string, and an error never quotes a value. */
export function parseDocument(text: string, { name, asText = false }: DocumentOptions): ParsedDocument {
  const positionOf = positionsIn(text);
  try {
    const document = parseSyntax(text);
    return {
      value: document ? valueOf(document, asText) : null,
      problemAt: (path, message, key) => ({
        ...positionOf(offsetOf(document?.contents, key === undefined ? path : [...path, key])),
        field: fieldOf(path),
        message,
      }),
    };
  } catch (error) {
    if (!(error instanceof SyntaxProblem)) throw error;
    throw new DocumentError(name, [{ ...positionOf(error.offset), field: "", message: error.message }]);
  }
}

function valueOf(document: Document.Parsed, asText: boolean): Json {
  const anchors = new Map<string, Anchored>();
  let [values, aliases] = [0, 0];
  let deepest = 0;

  /** What an anchor stands for. An alias shares the value, but is counted as a copy. */
  interface Anchored {
    value: Json;
    values: number;
    height: number;
  }

  function count(node: Node, more: number, depth: number): void {
    values += more;
    deepest = Math.max(deepest, depth);
    if (values > LIMITS.values) throw problem(node, MESSAGES.values);
    if (depth > LIMITS.depth) throw problem(node, MESSAGES.depth);
  }

  function read(node: unknown, depth: number): Json {
    if (!isNode(node)) return null;
    if (isAlias(node)) {
      const anchored = anchors.get(node.source);
      if (!anchored) throw problem(node, "has an alias with no anchor before it. Quote a value that starts with *.");
      if (++aliases > LIMITS.aliases) throw problem(node, `has more than ${LIMITS.aliases} aliases. Use fewer.`);
      count(node, anchored.values, depth + anchored.height);
      return anchored.value;
    }
    const before = { values, deepest };
    deepest = depth;
    count(node, 1, depth);
    if (node.anchor) anchors.delete(node.anchor);
    let value: Json;
    if (isScalar(node)) value = scalarOf(node, asText);
    else if (isMap(node)) value = readMap(node, depth);
    else value = node.items.map((item) => read(item, depth + 1));
    if (node.anchor) anchors.set(node.anchor, { value, values: values - before.values, height: deepest - depth });
    deepest = Math.max(deepest, before.deepest);
    return value;
  }

  function readMap(map: YAMLMap, depth: number): JsonObject {
    const own = new Map<string, Json>();
    const merged: [string, Json][] = [];
    for (const { key, value } of map.items) {
      if (!isScalar(key)) throw problem(map, "has a value without a name. Write it as name: value.");
      const name = nameOf(key, value);
      if (name === "<<" && key.type === "PLAIN") {
        // Among merged maps the first wins, and a map's own members win over them all.
        for (const source of [read(value, depth)].flat()) {
          if (!isRecord(source)) throw problem(key, "merges something that is not a map. Write <<: *anchor.");
          merged.unshift(...Object.entries(source));
        }
      } else if (own.has(name)) throw problem(key, `gives ${quote(name)} a second time. Remove one of the two.`);
      else own.set(name, read(value, depth + 1));
    }
    // Unlike assignment, this makes `__proto__` a member like any other.
    return Object.fromEntries([...merged, ...own]);
  }

  return read(document.contents, 0);
}

function nameOf(key: Scalar, value: unknown): string {
  const name = textOf(key);
  if (key.type !== "PLAIN") return name;
  if (ODD_SPACE.test(name)) throw problem(key, MESSAGES.oddSpace);
  if (/^\/[/*]/.test(name)) throw problem(key, MESSAGES.slashComment);
  // YAML reads {a:1} as the name "a:1" with no value.
  if (value === null)
    throw problem(key, "has a name without a value. Put a space after each colon, and quote text with a comma.");
  return name;
}

function scalarOf(scalar: Scalar, asText: boolean): Json {
  const { value, source = "" } = scalar;
  if (value === null) return null;
  if (typeof value === "string") return textOf(scalar);
  if (asText || source.startsWith("0x")) return source;
  if (typeof value === "boolean") return value;
  const number = exactNumber(source);
  if (number !== undefined) return number;
  throw problem(
    scalar,
    `has a number that is not finite or has over ${MOST_DIGITS} digits. Put it in quotes if it is text.`,
  );
}

function textOf(scalar: Scalar): string {
  const text = String(scalar.value);
  if (/\p{Surrogate}/u.test(text))
    throw problem(scalar, "has half of a surrogate pair, which is no character. Mend it.");
  if (scalar.type !== "PLAIN") return text;
  if (/^[“”„‘’].*[“”‘’]$/s.test(text)) throw problem(scalar, MESSAGES.curlyQuotes);
  if (ODD_SPACE.test(text.charAt(0) + text.slice(-1))) throw problem(scalar, MESSAGES.oddSpace);
  return text;
}

const problem = (node: Node, message: string) => new SyntaxProblem(node.range?.[0] ?? 0, message);

/** Where a path leads, or the last place on the way that is written. */
function offsetOf(root: Node | null | undefined, path: Path): number {
  let [node, place]: unknown[] = [root, root];
  for (const step of path) {
    const pair = isMap(node) ? pairsOf(node).get(String(step)) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    if (!node) break;
    place = pair?.key ?? node;
  }
  return isNode(place) ? (place.range?.[0] ?? 0) : 0;
}

// A map of thousands of unknown names has as many problems to place.
const indexed = new WeakMap<YAMLMap, Map<unknown, Pair>>();

function pairsOf(map: YAMLMap): Map<unknown, Pair> {
  const pairs = indexed.get(map) ?? new Map(map.items.map((pair) => [isScalar(pair.key) && pair.key.value, pair]));
  indexed.set(map, pairs);
  return pairs;
}
