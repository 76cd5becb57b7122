import { isRecord } from "../../json.js";
import { FORMATS } from "../../sdk/formats.js";

type Schema = Record<string, unknown>;

/** What a validator's schema says about one place in its options: every part of the schema that may apply there. */
export interface Place {
  /** Whether the schema has `{ $ref: name }` here. */
  is(name: "expect" | "rule"): boolean;
  child(key: string | number): Place;
  /** What a filled text must be and is not, if so. */
  wanted(text: string): string | undefined;
}

export function rootPlace(root: object): Place {
  function expand(schema: unknown, into: Set<Schema>): void {
    if (!isRecord(schema) || into.has(schema)) return;
    into.add(schema);
    if (typeof schema.$ref === "string" && schema.$ref.startsWith("#")) {
      const keys = schema.$ref.split("/").slice(1);
      expand(keys.reduce<unknown>(memberOf, root), into);
    }
    for (const branch of branchesOf(schema)) expand(branch, into);
  }

  function placeOf(given: unknown[]): Place {
    const found = new Set<Schema>();
    for (const schema of given) expand(schema, found);
    const schemas = [...found];
    const formats = schemas.flatMap(({ format }) => (typeof format === "string" ? (FORMATS[format] ?? []) : []));
    const otherTexts = schemas.flatMap(({ anyOf, oneOf }) => [anyOf, oneOf].flat()).filter(isPlainText);
    return {
      is: (name) => schemas.some(({ $ref }) => $ref === name),
      child: (key) => placeOf(schemas.flatMap((schema) => childrenOf(schema, key))),
      wanted(text) {
        if (formats.length === 0 || formats.some((format) => format.test(text))) return undefined;
        const fits = otherTexts.some(
          ({ pattern }) => typeof pattern !== "string" || new RegExp(pattern, "u").test(text),
        );
        return fits ? undefined : formats.map((format) => format.wanted).join(", or ");
      },
    };
  }

  return placeOf([root]);
}

function memberOf(parent: unknown, key: string): unknown {
  return isRecord(parent) && Object.hasOwn(parent, key) ? parent[key] : undefined;
}

function branchesOf(schema: Schema): unknown[] {
  return [schema.anyOf, schema.oneOf, schema.allOf, schema.then, schema.else].flat();
}

function childrenOf(schema: Schema, key: string | number): unknown[] {
  if (typeof key === "number") {
    const tuple = schema.prefixItems ?? schema.items;
    return [(Array.isArray(tuple) ? (tuple[key] as unknown) : undefined) ?? schema.additionalItems ?? schema.items];
  }
  const byPattern = Object.entries(isRecord(schema.patternProperties) ? schema.patternProperties : {})
    .filter(([pattern]) => new RegExp(pattern, "u").test(key))
    .map(([, child]) => child);
  const named = memberOf(schema.properties, key);
  return named === undefined && byPattern.length === 0 ? [schema.additionalProperties] : [named, ...byPattern];
}

/** An alternative that takes a text of no format. */
function isPlainText(schema: unknown): schema is Schema {
  return isRecord(schema) && [schema.type].flat().includes("string") && !schema.format && !schema.enum;
}
