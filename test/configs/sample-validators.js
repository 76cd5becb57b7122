import { parseConfig } from "#src/configs/parse.js";
import { defineValidator, pass } from "#src/sdk/index.js";

const judge = () => pass();

/** Small plugins that use each thing that a schema may hold, so that these tests do not follow the built-in ones. */
export const validators = new Map(
  [
    defineValidator({ name: "free", description: "Anything goes.", options: { type: "object" }, judge }),
    defineValidator({
      name: "api",
      description: "An API agrees.",
      options: {
        type: "object",
        required: ["url"],
        additionalProperties: false,
        properties: {
          url: { type: "string" },
          method: { enum: ["GET", "POST"], default: "GET" },
          tries: { type: "integer", minimum: 1, maximum: 5 },
          owner: { type: "string", format: "address" },
          id: { type: "string", format: "uint" },
          atLeast: { type: "string", format: "amount" },
          tags: { anyOf: [{ type: "string" }, { type: "array", items: { type: "string", format: "hex" } }] },
          code: { type: "string" },
          uses: { type: "array", items: { type: "string" } },
          expect: { $ref: "expect" },
        },
      },
      unfilled: ["url", "code"],
      lint: ({ url }) => (url.startsWith("ftp:") ? [{ path: ["url"], message: "must not be FTP" }] : []),
      describe: ({ url, code }) => code ?? `Ask ${url}`,
      hosts: ({ url }) => (URL.canParse(url) ? [new URL(url).hostname] : []),
      secrets: ({ uses = [] }) => uses,
      judge,
    }),
    defineValidator({
      name: "each",
      description: "Each rule holds.",
      options: { type: "object", required: ["of"], properties: { of: { type: "array", items: { $ref: "rule" } } } },
      describe: ({ of }, describeRule) => of.map(describeRule).join(" and "),
      judge,
    }),
  ].map((validator) => [validator.name, validator]),
);

export const parse = (source) => parseConfig(source, { name: "c.yaml", validators });

/** A config whose options, from line 4 on, are these lines. */
export const configOf = (validator, ...lines) =>
  ["organization: 0", `validator: ${validator}`, "options:", ...lines.map((line) => `  ${line}`), ""].join("\n");

/** What `parse` throws. */
export function refusalOf(source) {
  try {
    parse(source);
  } catch (error) {
    return error;
  }
  throw new Error("The config was accepted.");
}
