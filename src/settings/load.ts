import { messageOf, UsageError } from "../errors.js";
import { type Given, readSettingsFile } from "./file.js";
import type { Setting } from "./setting.js";
import { SECTIONS, type Settings, variableOf } from "./settings.js";

const SETTINGS = new Map(
  Object.values<Record<string, Setting<unknown>>>(SECTIONS).flatMap(Object.entries<Setting<unknown>>),
);

interface Sources {
  /** A settings file in YAML or JSON. */
  file?: string;
  env?: NodeJS.ProcessEnv;
  /** The settings that the caller uses. The others keep their defaults, so a mistake in one of them does not stop it. */
  only?: readonly (keyof Settings)[];
}

/** Reads the settings from a file and from the environment, which wins. `loadSettings({ env: {} })` gives the defaults. */
export function loadSettings({ file, env = process.env, only }: Sources = {}): Settings {
  const inFile = file === undefined ? undefined : readSettingsFile(file, SETTINGS);
  const values: Record<string, unknown> = {};
  const problems: string[] = [];
  for (const [name, setting] of SETTINGS) {
    const inEnv = readVariable(env, variableOf(name));
    const { text, place } = (inEnv.text === undefined && inFile?.get(name)) || inEnv;
    try {
      values[name] = setting.read(!only || only.includes(name as keyof Settings) ? text : undefined);
    } catch (error) {
      problems.push(`${place} ${messageOf(error)}.`);
    }
  }
  if (problems.length > 0) throw new UsageError(problems.join("\n"));
  return values as Settings;
}

function readVariable(env: NodeJS.ProcessEnv, variable: string): Given {
  // Docker's --env-file and cmd.exe keep the quotes that a shell would take off.
  const text = env[variable]?.trim().replace(/^(["'])(.*)\1$/s, "$2");
  return { text: text || undefined, place: variable };
}
