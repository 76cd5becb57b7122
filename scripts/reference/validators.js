import { expectSchema } from "#src/sdk/expect.js";
import { code, table } from "./markdown.js";

const TYPES = { string: "text", object: "map", array: "list" };
const REFERENCES = { rule: "[rule](configs.md#the-document)", expect: "[tests](configs.md#expect)" };

export function validatorsPage(validators) {
  const all = [...validators.values()];
  const index = all.map(({ name, description }) => [`[${code(name)}](#${name})`, description]);
  return [
    "# Validators",
    "<!-- `npm run reference` generates this page from the validators' schemas. -->",
    "The built-in validators and their options. `validator-oracle init NAME` writes the config that is shown with " +
      "each. [Configs](configs.md) explains templates, `expect` and the formats; [Plugins](plugins.md) shows how " +
      "to add a validator of your own.",
    table(["Validator", "What passes"], index),
    ...all.flatMap(({ name, description, options, starter }) => [
      `## ${name}`,
      description,
      table(["Option", "Type", "Default", "Meaning"], rowsOf(options, "")),
      ...(starter ? [`\`\`\`yaml\n${starter.trim()}\n\`\`\``] : []),
    ]),
  ].join("\n\n");
}

const formsOf = (schema) => schema.anyOf ?? schema.oneOf ?? [];

/** One row for each option below this schema, at any depth. */
function rowsOf(schema, path) {
  const own = Object.entries(schema.properties ?? {}).flatMap(([name, option]) => {
    const inner = path ? `${path}.${name}` : name;
    const fallback = option.default === undefined ? "" : code(JSON.stringify(option.default).replace(/^"(.+)"$/, "$1"));
    const row = [code(inner), typeOf(option), schema.required?.includes(name) ? "required" : fallback];
    return [
      [...row, option.description ?? (option.$ref === "expect" ? expectSchema.description : "")],
      ...rowsOf(option, inner),
    ];
  });
  const rows = [
    ...own,
    ...(schema.items ? rowsOf(schema.items, `${path}[]`) : []),
    ...(schema.additionalProperties ? rowsOf(schema.additionalProperties, `${path}.*`) : []),
    ...formsOf(schema).flatMap((form) => rowsOf(form, path)),
  ];
  return rows.filter(([name], index) => rows.findIndex(([other]) => other === name) === index);
}

function typeOf(schema) {
  if (schema.$ref) return REFERENCES[schema.$ref] ?? "map";
  if ("const" in schema) return code(schema.const);
  if (schema.enum) return schema.enum.map(code).join(", ");
  if (!schema.type) return schema.format ?? ([...new Set(formsOf(schema).map(typeOf))].join(" or ") || "any");
  const types = [schema.type].flat().map((type) => {
    if (type === "array") return listOf(schema);
    if (schema.format && ["string", "integer", "number"].includes(type)) return schema.format;
    return ["integer", "number"].includes(type) ? type + rangeOf(schema) : (TYPES[type] ?? type);
  });
  return [...new Set(types)].join(" or ");
}

const figure = (number) => number.toLocaleString("en-US");

function listOf({ items, maxItems }) {
  const member = items ? typeOf(items) : "any";
  return `list${member === "any" ? "" : ` of ${member}`}${maxItems === undefined ? "" : `, at most ${figure(maxItems)}`}`;
}

function rangeOf({ minimum, maximum }) {
  const from = minimum === undefined ? "" : ` from ${figure(minimum)}`;
  return maximum === undefined || maximum === Number.MAX_SAFE_INTEGER ? from : `${from} to ${figure(maximum)}`;
}
