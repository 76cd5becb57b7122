import { expectSchema } from "../sdk/expect.js";
import { FORMATS } from "../sdk/formats.js";
import type { Validators } from "./config.js";
import { allowNumbers, CONFIG_SCHEMA, mapSchema, RULE_SCHEMA } from "./schema.js";

/** One standard JSON Schema for configs, for an editor to complete and check. It is looser than `parseConfig`. */
export function editorSchemaOf(validators: Validators): object {
  const all = [...validators.values()];
  const byValidator = {
    type: "object",
    properties: { validator: { enum: all.map(({ name }) => name) } },
    allOf: all.map(({ name, description }) => ({
      if: { required: ["validator"], properties: { validator: { const: name } } },
      then: { properties: { validator: { description }, options: { $ref: `#/definitions/options-${name}` } } },
    })),
  };
  const allOf = [{ $ref: "#/definitions/byValidator" }];
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A validator-oracle config",
    ...standard(CONFIG_SCHEMA, "#"),
    allOf,
    definitions: {
      rule: { ...RULE_SCHEMA, allOf },
      expect: standard(expectSchema, "#/definitions/expect"),
      byValidator,
      ...Object.fromEntries(
        all.map(({ name, options }) => [`options-${name}`, standard(options, `#/definitions/options-${name}`)]),
      ),
    },
  };
}

/** The schema without our own formats and references, for its new place at `home`. */
function standard(schema: object, home: string): object {
  return mapSchema(schema, (inner) => {
    const { format, ...rest } = allowNumbers(inner);
    const { $ref } = rest;
    if (typeof $ref === "string") rest.$ref = $ref.startsWith("#") ? home + $ref.slice(1) : `#/definitions/${$ref}`;
    const wanted = typeof format === "string" ? FORMATS[format]?.wanted : undefined;
    if (wanted) rest.description = `${(rest.description as string | undefined) ?? ""} Takes ${wanted}.`.trim();
    // An editor reads an unquoted 0x… as a number.
    if (wanted && rest.type === "string") rest.type = ["string", "number"];
    delete rest.$id;
    return rest;
  }) as object;
}
