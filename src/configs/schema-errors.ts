import type { ErrorObject } from "ajv";
import { isRecord } from "../json.js";
import { FORMATS } from "../sdk/formats.js";
import type { Path } from "../text/problem.js";
import { nearest, quote, suggest } from "../text/suggest.js";
import { type Part, pathOf } from "./schema.js";

/** Something wrong with the value at `path`. `key` names the member of it where the mistake is written. */
export interface Flaw {
  path: Path;
  message: string;
  key?: string;
}

/** What other languages call our tests. */
const OTHER_NAMES: Record<string, string[]> = {
  equals: ["eq", "is", "value", "==", "="],
  notEquals: ["ne", "neq", "not", "isnot", "!="],
  gt: ["greaterthan", "greater", "morethan", "above", "over", ">"],
  gte: ["greaterthanorequal", "greaterorequal", "ge", "atleast", "min", "minimum", ">="],
  lt: ["lessthan", "less", "below", "under", "<"],
  lte: ["lessthanorequal", "lessorequal", "le", "atmost", "max", "maximum", "<="],
  in: ["oneof", "anyof"],
  contains: ["includes", "has"],
  matches: ["regex", "regexp", "pattern", "like"],
  path: ["field", "key", "jsonpath"],
};

const TYPES: Record<string, string> = {
  string: "text",
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a map of names and values",
  null: "null",
};

/** Turns ajv's errors into one plain sentence for each mistake. `noun` is what the members of `data` are called. */
export function flawsOf(
  errors: ErrorObject[],
  { data, parts, noun }: { data: unknown; parts: Part[]; noun: string },
): Flaw[] {
  const lists = parts.filter(({ kind }) => kind === "expect").map(({ value }) => value);
  const tests = new Set(lists.flat());
  const telling = withoutEchoes(errors);
  const flaws = telling.map((error): Flaw => {
    const path = pathOf(error.instancePath, data);
    if (error.keyword !== "additionalProperties") return { path, message: sentenceOf(error) };
    const key = String(error.params.additionalProperty);
    const kind = tests.has(error.data) ? "test" : path.length === 0 ? noun : "field";
    return { path, key, message: `unknown ${kind} ${quote(key)}. ${suggest(meantBy(key, error), namesOf(error))}` };
  });
  return [...new Map(flaws.map((flaw) => [JSON.stringify(flaw), flaw])).values()];
}

const namesOf = (error: ErrorObject) =>
  Object.keys((error.parentSchema?.properties as object | undefined) ?? {}).filter((name) => name !== "$schema");

function meantBy(key: string, error: ErrorObject): string {
  const folded = key.toLowerCase().replace(/[-_$ ]|(?<=equal)(s|to)$/g, "");
  return namesOf(error).find((name) => Object.hasOwn(OTHER_NAMES, name) && OTHER_NAMES[name]?.includes(folded)) ?? key;
}

/** Leaves out errors that only follow from another, and those of alternatives that the author did not mean. */
function withoutEchoes(errors: ErrorObject[]): ErrorObject[] {
  const kept: ErrorObject[] = [];
  for (const error of errors) {
    if (error.keyword === "anyOf" || error.keyword === "oneOf") {
      // The errors of the alternatives come just before their own.
      const start = kept.findLastIndex((inner) => !isInside(inner, error)) + 1;
      kept.push(...amongAlternatives(error, kept.splice(start)));
    } else if (error.keyword !== "if" && error.keyword !== "propertyNames") kept.push(error);
  }
  const byPlace = new Map<string, ErrorObject[]>();
  for (const error of kept) {
    if (!byPlace.has(error.instancePath)) byPlace.set(error.instancePath, []);
    if (["type", "additionalProperties"].includes(error.keyword)) byPlace.get(error.instancePath)?.push(error);
  }
  return kept.filter((error) => {
    if (["type", "additionalProperties"].includes(error.keyword)) return true;
    return !byPlace.get(error.instancePath)?.some((cause) => {
      if (cause.keyword === "type" || error.keyword !== "required") return true;
      const meant = nearest(meantBy(String(cause.params.additionalProperty), cause), namesOf(cause));
      return meant === error.params.missingProperty;
    });
  });
}

function isInside(inner: ErrorObject, choice: ErrorObject): boolean {
  const below = `${inner.instancePath}/`.startsWith(`${choice.instancePath}/`);
  return below && (inner.schemaPath.startsWith(`${choice.schemaPath}/`) || /^(rule|expect)\b/.test(inner.schemaPath));
}

function amongAlternatives(choice: ErrorObject, inner: ErrorObject[]): ErrorObject[] {
  const here = (keyword: string) =>
    inner.filter((error) => error.keyword === keyword && error.instancePath === choice.instancePath);
  const required = (choice.schema as { required?: string[] }[]).map((branch) => branch.required?.join(" with "));
  const saying = (message: string) => [{ ...choice, message }];
  if (choice.params.passingSchemas && required.every(Boolean))
    return saying(`takes only one of ${required.join(", ")}`);
  if (choice.params.passingSchemas || inner.length === 0) return saying("fits none or several of its forms");
  if (here("required").length === inner.length && required.every(Boolean))
    return saying(`needs one of ${required.join(", ")}`);

  const branchOf = (error: ErrorObject) => error.schemaPath.replace(`${choice.schemaPath}/`, "").split("/")[0];
  const ofOtherType = new Set(here("type").map(branchOf));
  const [closest] = [...new Set(inner.map(branchOf))]
    .filter((branch) => !ofOtherType.has(branch))
    .map((branch) => inner.filter((error) => branchOf(error) === branch))
    .sort((a, b) => a.length - b.length);
  const type = here("type").flatMap((error) => error.params.type as string | string[]);
  return closest ?? [{ ...choice, keyword: "type", params: { type } }];
}

function sentenceOf(error: ErrorObject): string {
  const { keyword, data, propertyName } = error;
  const params = error.params as Record<string, string | string[] | undefined>;
  const subject = propertyName === undefined ? "" : `the name ${quote(propertyName)} `;
  const limit = Number(params.limit).toLocaleString("en-US");
  switch (keyword) {
    case "required":
      return `needs "${String(params.missingProperty)}".`;
    case "type":
      return wrongType(error, [params.type ?? []].flat());
    case "textFormat":
      return `must be ${FORMATS[String(error.schema)]?.wanted}.`;
    case "enum": {
      const allowed = [params.allowedValues ?? []].flat().map(String);
      const meant = typeof data === "string" ? nearest(data, allowed) : undefined;
      return `${subject}must be one of ${allowed.join(", ")}.${meant === undefined ? "" : ` Did you mean "${meant}"?`}`;
    }
    case "const":
      return `must be ${JSON.stringify(params.allowedValue)}.`;
    case "minimum":
      return `must be at least ${limit}.`;
    case "maximum":
      return `must be at most ${limit}.`;
    case "minItems":
    case "minLength":
    case "minProperties":
      if (limit === "1") return `${subject}must not be empty.`;
      return `${subject}must have at least ${limit} ${keyword === "minLength" ? "characters" : "entries"}.`;
    case "maxItems":
    case "maxLength":
    case "maxProperties":
      return `${subject}must have at most ${limit} ${keyword === "maxLength" ? "characters" : "entries"}.`;
    case "dependencies":
      return `needs "${String(params.missingProperty)}" beside "${String(params.property)}".`;
    case "false schema":
    case "not":
      return "is not allowed in this form, or together with the other options.";
    case "pattern": {
      const about = error.parentSchema?.description as string | undefined;
      return `${subject}does not have the form ${String(params.pattern)}.${about ? ` It is: ${about}` : ""}`;
    }
    default:
      return `${subject}${error.message ?? "is not valid"}.`;
  }
}

function wrongType({ data, parentSchema }: ErrorObject, types: string[]): string {
  const format = FORMATS[String(parentSchema?.textFormat)]?.wanted;
  const wanted = format ?? [...new Set(types.map((type) => TYPES[type] ?? type))].join(" or ");
  if (data === null)
    return `has no value, and must be ${wanted}. Check the indentation below it, and quote a value that starts with #.`;
  if (types.includes("array") && (isRecord(data) || types.length === 1))
    return `must be ${wanted}. Start each entry with "- ", or put them in [ ].`;
  if (types.includes("string") && typeof data !== "object" && !format) return `must be ${wanted}. Put it in quotes.`;
  const fits = (data === "true" || data === "false") && types.includes("boolean");
  return `must be ${wanted}.${fits ? " Leave out the quotes." : ""}`;
}
