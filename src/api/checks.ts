import { Ajv, type ErrorObject } from "ajv";
import { isRecord } from "../json.js";
import { quote, suggest } from "../text/suggest.js";
import { Refusal } from "./problem.js";
import type { Schema } from "./schemas.js";

const options = { verbose: true, useDefaults: true, allowUnionTypes: true, strictTypes: false };
const exact = new Ajv(options);
const fromText = new Ajv({ ...options, coerceTypes: true });

/** It never quotes a value, which may be a secret. */
function sentenceOf(error: ErrorObject, place: string): string {
  const { instancePath, keyword, params, parentSchema = {}, propertyName } = error;
  const field = instancePath === "" ? `The ${place}` : instancePath.slice(1, 200).replaceAll("/", ".");
  const { description, properties, enum: choices } = parentSchema as Schema;
  if (keyword === "required") return `${field} lacks "${String(params.missingProperty)}".`;
  if (keyword === "additionalProperties") {
    const [name, known] = [String(params.additionalProperty), Object.keys(isRecord(properties) ? properties : {})];
    return `${field} has the unknown name ${quote(name)}. ${known.length > 0 ? suggest(name, known) : "It takes none."}`;
  }
  if (Array.isArray(choices)) return `${field} must be one of ${choices.join(", ")}.`;
  const subject = propertyName === undefined ? field : `Each name in ${field}`;
  return `${subject} ${typeof description === "string" ? `must be ${description}` : error.message}.`;
}

/** Gives the function that throws a 400 for what does not fit, and fills in defaults. It compiles on first use. */
export function createCheck(schema: Schema, place: "body" | "query" | "path"): (value: unknown) => void {
  return (value) => {
    const fits = (place === "body" ? exact : fromText).compile(schema);
    const [error] = fits(value) ? [] : (fits.errors ?? []);
    if (error) throw new Refusal(400, sentenceOf(error, place));
  };
}
