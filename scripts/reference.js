// Writes the files that are generated from the validators' schemas and the settings. `npm run reference` runs it.
// With --check it writes nothing, and exits 1 when one of them is stale.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { editorSchemaOf } from "#src/configs/editor-schema.js";
import { loadValidators } from "#src/plugins/load.js";
import { settingsFile, withSettingsTables } from "./reference/settings.js";
import { validatorsPage } from "./reference/validators.js";

const validators = await loadValidators();

/** Each gives a file's text, from what it holds now. */
const GENERATED = {
  "docs/validators.md": () => validatorsPage(validators),
  "docs/settings.md": withSettingsTables,
  "config/settings.yaml": settingsFile,
  "config/config.schema.json": () => JSON.stringify(editorSchemaOf(validators)),
};

for (const [name, generate] of Object.entries(GENERATED)) {
  const filepath = fileURLToPath(new URL(`../${name}`, import.meta.url));
  const before = existsSync(filepath) ? readFileSync(filepath, "utf8").replaceAll("\r\n", "\n") : "";
  const after = await format(generate(before), { ...(await resolveConfig(filepath)), filepath, plugins: [] });
  if (after === before) continue;
  if (process.argv.includes("--check")) {
    console.log(`${name} is stale. Run \`npm run reference\`.`);
    process.exitCode = 1;
  } else {
    writeFileSync(filepath, after);
    console.log(`Wrote ${name}.`);
  }
}
