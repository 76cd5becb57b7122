import { Ajv, type ErrorObject, type SchemaValidateFunction, type ValidateFunction } from "ajv";
import { messageOf, UsageError } from "../errors.js";
import { isRecord } from "../json.js";
import { expectSchema } from "../sdk/expect.js";
import { FORMATS } from "../sdk/formats.js";
import { decimalOf } from "../text/number.js";
import type { Path } from "../text/problem.js";
import { templatesIn } from "./templates.js";

export const RULE_SCHEMA = {
  type: "object",
  required: ["validator"],
  additionalProperties: false,
  properties: {
    validator: { type: "string", description: "The validator's name." },
    options: { type: "object", default: {}, description: "The validator's options." },
  },
};

/** A config, apart from what its validator says of `options`. */
export const CONFIG_SCHEMA = {
  ...RULE_SCHEMA,
  required: ["organization", "validator"],
  properties: {
    $schema: { type: "string", description: "Where editors find this schema." },
    organization: { type: "string", format: "uint", description: "The id of the organization that owns the config." },
    title: { type: "string", maxLength: 200, description: "What claimers see." },
    input: {
      type: "array",
      maxItems: 32,
      description: "The ABI types of what the claimer sends.",
      items: {
        type: "object",
        required: ["name", "type"],
        additionalProperties: false,
        properties: { name: { type: "string", maxLength: 64 }, type: { type: "string", maxLength: 256 } },
      },
    },
    ...RULE_SCHEMA.properties,
  },
};

/** Formats that a config may write as a number. */
const NUMERIC_FORMATS = ["uint", "amount"];

/** A value that a schema took as `{ $ref: "rule" }` or `{ $ref: "expect" }`. */
export interface Part {
  kind: "rule" | "expect";
  path: Path;
  value: unknown;
}

const compiled = new WeakMap<object, ValidateFunction>();
let ajv: Ajv | undefined;

/**
 * Validates `data` in place: it gains its defaults, a number with a numeric format becomes its decimal string, and a
 * whole number in quotes or in hex becomes a number where only a number will do.
 */
export function applySchema(schema: object, data: unknown, owner: string): { errors: ErrorObject[]; parts: Part[] } {
  const validate = compiled.get(schema) ?? compile(schema, owner);
  const found = new Map<string, Omit<Part, "path">>();
  validate.call(found, data);
  const spelt = (validate.errors ?? []).filter(isSpeltInteger);
  for (const { instancePath, data: text } of spelt) setAt(data, pathOf(instancePath, data), Number(text));
  if (spelt.length > 0) validate.call(found, data);
  const errors = validate.errors ?? [];
  validate.errors = null;
  return { errors, parts: [...found].map(([pointer, part]) => ({ ...part, path: pathOf(pointer, data) })) };
}

function isSpeltInteger({ keyword, params, data, schemaPath }: ErrorObject): boolean {
  if (keyword !== "type" || typeof data !== "string" || !/^(-?\d{1,15}|0x[0-9a-fA-F]{1,13})$/.test(data)) return false;
  // Another alternative may have been meant, and may want the text.
  return (
    [params.type].flat().some((type) => type === "integer" || type === "number") && !/(any|one)Of/.test(schemaPath)
  );
}

function setAt(data: unknown, path: Path, value: number): void {
  const parent = path.slice(0, -1).reduce((at, step) => (at as Record<string, unknown>)[step], data);
  Reflect.set(parent as object, path.at(-1) ?? "", value);
}

/** The path that a JSON Pointer names in `data`, with indexes as numbers. */
export function pathOf(pointer: string, data: unknown): Path {
  let at = data;
  const steps = pointer.split("/").slice(1);
  return steps.map((escaped) => {
    const key = escaped.replaceAll("~1", "/").replaceAll("~0", "~");
    const step = Array.isArray(at) ? Number(key) : key;
    at = (at as Record<string, unknown> | null | undefined)?.[key];
    return step;
  });
}

type Schema = Record<string, unknown>;
const HOLDS_DATA = ["const", "default", "enum", "examples"];
const HOLDS_NAMED_SCHEMAS = ["properties", "patternProperties", "definitions", "$defs", "dependencies"];

/** A copy of a schema in which `change` has been applied to it and to every schema inside it. */
export function mapSchema(schema: unknown, change: (schema: Schema) => Schema): unknown {
  if (Array.isArray(schema)) return schema.map((member) => mapSchema(member, change));
  if (!isRecord(schema)) return schema;
  const members = Object.entries(schema).map(([key, member]): [string, unknown] => {
    if (HOLDS_DATA.includes(key)) return [key, member];
    if (!HOLDS_NAMED_SCHEMAS.includes(key) || !isRecord(member)) return [key, mapSchema(member, change)];
    return [key, Object.fromEntries(Object.entries(member).map(([name, inner]) => [name, mapSchema(inner, change)]))];
  });
  return change(Object.fromEntries(members));
}

/** Lets a numeric format be written as a number. */
export function allowNumbers(schema: Schema): Schema {
  const types = [schema.type].flat();
  if (!NUMERIC_FORMATS.includes(schema.format as string) || !types.includes("string")) return schema;
  return { ...schema, type: [...new Set([...types, "number"])] };
}

function compile(schema: object, owner: string): ValidateFunction {
  ajv ??= createAjv();
  try {
    const validate = ajv.compile(prepare(schema));
    compiled.set(schema, validate);
    return validate;
  } catch (error) {
    throw new UsageError(`The schema of ${owner} is not valid: ${messageOf(error)}. Its author must mend it.`);
  }
}

// A format in ajv sees only text and cannot change it, so ours go through a keyword of their own.
function prepare(schema: object): Schema {
  return mapSchema(schema, (inner) => {
    const { format, ...rest } = allowNumbers(inner);
    if (format === undefined) return rest;
    if (typeof format === "string" && Object.hasOwn(FORMATS, format)) return { ...rest, textFormat: format };
    throw new Error(`the format ${JSON.stringify(format)} is not one of ${Object.keys(FORMATS).join(", ")}`);
  }) as Schema;
}

const hasFormat: SchemaValidateFunction = (format: string, data: unknown, schema, place) => {
  if (typeof data === "string") return templatesIn(data).length > 0 || (FORMATS[format]?.test(data) ?? false);
  if (typeof data !== "number" || !NUMERIC_FORMATS.includes(format)) return true;
  const text = decimalOf(data);
  if (!FORMATS[format]?.test(text)) return false;
  if (place && [schema?.type ?? "string"].flat().includes("string")) place.parentData[place.parentDataProperty] = text;
  return true;
};

function notePart(
  this: Map<string, Omit<Part, "path">>,
  ...[kind, value, , place]: Parameters<SchemaValidateFunction>
): boolean {
  this.set(place?.instancePath ?? "", { kind: kind as Part["kind"], value });
  return true;
}

function createAjv(): Ajv {
  return new Ajv({
    allErrors: true,
    verbose: true,
    useDefaults: true,
    ownProperties: true,
    passContext: true,
    discriminator: true,
    strict: false,
    logger: false,
    // Compiling the meta-schema would cost every command more than its own schemas do.
    meta: false,
    validateSchema: false,
    addUsedSchema: false,
  })
    .addKeyword({ keyword: "textFormat", modifying: true, errors: false, validate: hasFormat })
    .addKeyword({ keyword: "part", errors: false, validate: notePart })
    .addSchema({ ...RULE_SCHEMA, part: "rule" }, "rule")
    .addSchema({ ...prepare(expectSchema), part: "expect" }, "expect");
}
