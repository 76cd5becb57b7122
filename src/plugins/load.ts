import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Validators } from "../configs/config.js";
import { messageOf, UsageError } from "../errors.js";
import { isRecord } from "../json.js";
import type { Validator } from "../sdk/validator.js";

const BUILT_IN = new URL("../../validators/", import.meta.url);
const OPTIONAL_FUNCTIONS = ["lint", "describe", "hosts", "secrets"];

/** The built-in validators and the operator's own, by name. Paths and packages are found from the working directory. */
export async function loadValidators(plugins: string[] = []): Promise<Validators> {
  const validators = new Map<string, Validator>();
  const origins = new Map<string, string>();

  function add(exported: unknown, origin: string): void {
    const candidates = [exported].flat();
    if (candidates.length === 0) throw new UsageError(`Cannot use ${origin}: it exports an empty list.`);
    for (const candidate of candidates) {
      const flaw = flawOf(candidate);
      if (flaw) throw new UsageError(`Cannot use ${origin}: ${flaw}.`);
      const validator = candidate as Validator;
      const other = origins.get(validator.name);
      if (other)
        throw new UsageError(`Cannot use ${origin}: the name "${validator.name}" is taken by ${other}. Rename it.`);
      validators.set(validator.name, validator);
      origins.set(validator.name, origin);
    }
  }

  const folders = existsSync(BUILT_IN) ? readdirSync(BUILT_IN).sort() : [];
  for (const folder of folders) {
    const file = new URL(`${folder}/index.js`, BUILT_IN);
    if (existsSync(file)) add(await defaultExportOf(file.href), `the built-in validator ${folder}`);
  }
  for (const plugin of new Set(plugins)) {
    const url = await locate(plugin);
    const exported = await defaultExportOf(url).catch((error: unknown) => {
      throw new UsageError(`Cannot load the plugin ${plugin}: ${messageOf(error)}`);
    });
    add(exported, `the plugin ${plugin}`);
  }
  return validators;
}

/** Whether an entry of the `plugins` setting is a path. Any other is a package. */
export function isPluginPath(plugin: string): boolean {
  return plugin.startsWith(".") || isAbsolute(plugin);
}

async function locate(plugin: string): Promise<string> {
  const from = pathToFileURL(resolve("package.json")).href;
  try {
    if (isPluginPath(plugin)) return pathToFileURL(createRequire(from).resolve(resolve(plugin))).href;
    // Node's own resolver for imports cannot be told where to start.
    return (await import("import-meta-resolve")).resolve(plugin, from);
  } catch {
    const fix = isPluginPath(plugin)
      ? "Check the path in ORACLE_PLUGINS."
      : `Install the package there, or write ./${plugin} in ORACLE_PLUGINS if it is a path.`;
    throw new UsageError(`Cannot find the plugin ${plugin} from ${process.cwd()}. ${fix}`);
  }
}

async function defaultExportOf(url: string): Promise<unknown> {
  const { default: exported } = (await import(url)) as { default?: unknown };
  // TypeScript compiled to CommonJS keeps its default export one level down.
  return isRecord(exported) && exported.__esModule === true ? exported.default : exported;
}

function flawOf(candidate: unknown): string | undefined {
  if (!isRecord(candidate))
    return "its default export must be a validator made with defineValidator, or a list of them";
  const { name, description, options, judge } = candidate;
  if (typeof name !== "string" || !/^[a-z][a-z0-9-]{0,63}$/.test(name)) {
    return "a validator needs a `name` of at most 64 lower-case letters, digits and hyphens, starting with a letter";
  }
  if (typeof description !== "string") return `"${name}" needs a \`description\`: one sentence`;
  if (!isRecord(options)) return `"${name}" needs \`options\`: a JSON Schema, such as { type: "object" }`;
  if (typeof judge !== "function") return `"${name}" needs a \`judge\` function`;
  const wrong = OPTIONAL_FUNCTIONS.find((key) => candidate[key] !== undefined && typeof candidate[key] !== "function");
  return wrong && `\`${wrong}\` of "${name}" must be a function`;
}
