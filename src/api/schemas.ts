// The JSON Schemas of what routes take. A `description` also completes "… must be" when a value is refused.

export type Schema = Record<string, unknown>;

export const TEXT = { type: "string" };
export const WHOLE = { type: "integer" };
export const FLAG = { type: "boolean" };
export const TIME = { type: "string", format: "date-time" };

export const matching = (pattern: string, description: string): Schema => ({ type: "string", pattern, description });
export const oneOf = (...choices: string[]): Schema => ({ type: "string", enum: choices });
export const listOf = (items: Schema): Schema => ({ type: "array", items });
export const orNull = (schema: Schema): Schema => ({ anyOf: [schema, { type: "null" }] });
export const between = (minimum: number, maximum: number): Schema => ({
  type: "integer",
  minimum,
  maximum,
  description: `a whole number from ${minimum} to ${maximum}`,
});

export function object(required: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema {
  const properties = { ...required, ...optional };
  return { type: "object", required: Object.keys(required), additionalProperties: false, properties };
}

export const ID = matching("^(0|[1-9][0-9]{0,76})$", 'an id in decimal, as text, such as "0"');
export const ADDRESS = matching("^0x[0-9a-fA-F]{40}$", "an address: 0x and 40 hex digits");
export const HASH = matching("^0x[0-9a-fA-F]{64}$", "0x and 64 hex digits");
export const OUTCOME = oneOf("pass", "fail", "error");
export const line = (most: number) => matching(`^[^\\p{Cc}\\p{Cs}]{1,${most}}$`, `one line of 1 to ${most} characters`);

export const SECRET_NAME = matching(
  "^[A-Za-z_][\\w.-]{0,99}$",
  "up to 100 letters, digits and _, starting with a letter",
);
export const SECRET_VALUE = { type: "string", minLength: 1, writeOnly: true, description: "text that is not empty" };
export const HOSTS = { ...listOf(line(253)), maxItems: 32, description: "a list of up to 32 host names" };

export const PATH_PARAMETERS: Record<string, Schema> = {
  organization: ID,
  validationId: ID,
  requestId: HASH,
  configHash: HASH,
  id: matching("^[0-9a-f]{16}$", "an id from the list: 16 hex digits"),
};
