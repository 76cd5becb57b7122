import { messageOf, UsageError } from "../errors.js";
import type { Setting } from "./setting.js";
import { SECTIONS, type Settings, variableOf } from "./settings.js";

/** Reads every setting from the environment. `loadSettings({ env: {} })` gives the defaults. */
export function loadSettings({ env = process.env }: { file?: string; env?: NodeJS.ProcessEnv } = {}): Settings {
  const values: Record<string, unknown> = {};
  const problems: string[] = [];
  for (const section of Object.values<Record<string, Setting<unknown>>>(SECTIONS)) {
    for (const [name, setting] of Object.entries(section)) {
      try {
        values[name] = setting.read(env[variableOf(name)]?.trim() || undefined);
      } catch (error) {
        problems.push(`${variableOf(name)} ${messageOf(error)}.`);
      }
    }
  }
  if (problems.length > 0) throw new UsageError(problems.join("\n"));
  return values as Settings;
}
