import { dirname, resolve } from "node:path";
import { isRecord, type Json } from "../json.js";
import { isPluginPath } from "../plugins/load.js";
import { parseDocument } from "../text/document.js";
import { readTextFile } from "../text/file.js";
import { DocumentError, type Problem } from "../text/problem.js";
import { nearest } from "../text/suggest.js";
import type { Setting } from "./setting.js";
import { variableOf } from "./settings.js";

/** A setting as it was given: its text in the environment's form, and what an error calls its place. */
export interface Given {
  text: string | undefined;
  place: string;
}

/** The settings that a YAML or JSON file gives, by name. An error never quotes a value. */
export function readSettingsFile(file: string, settings: ReadonlyMap<string, Setting<unknown>>): Map<string, Given> {
  const document = parseDocument(readTextFile(file), { name: file, asText: true });
  const values = document.value ?? {};
  if (!isRecord(values)) {
    throw new DocumentError(file, [document.problemAt([], 'must be lines of "name: value", such as "port: 8080".')]);
  }
  const given = new Map<string, Given>();
  const problems: Problem[] = [];
  for (const [name, value] of Object.entries(values)) {
    const setting = settings.get(name);
    const items = itemsOf(value);
    if (!setting) problems.push(document.problemAt([], unknownName(name, value, [...settings.keys()]), name));
    else if (!items) problems.push(document.problemAt([name], "must be one value, a list of values or a map of them."));
    else if (typeof value === "object" && items.some((item) => item.includes(","))) {
      problems.push(document.problemAt([name], "has an entry with a comma. Split it, or write %2C in a URL."));
    } else {
      const texts = setting.path ? items.flatMap((item) => fromFolder(dirname(file), name, item)) : items;
      const place = `${file}:${document.problemAt([name], "").line}  ${name}:`;
      given.set(name, { text: texts.join(",") || undefined, place });
    }
  }
  if (problems.length > 0) throw new DocumentError(file, problems);
  return given;
}

/** A list gives its values, and a map NAME=VALUE for each. Undefined for anything deeper. */
function itemsOf(value: Json): string[] | undefined {
  const items = [value].flat().flatMap((item): unknown[] => {
    if (!isRecord(item)) return [item];
    return Object.entries(item).flatMap(([name, members]) =>
      [members].flat().map((member) => (typeof member === "string" ? `${name}=${member.trim()}` : undefined)),
    );
  });
  if (!items.every((item) => item === null || typeof item === "string")) return undefined;
  return items.flatMap((item) => item?.trim() || []);
}

function fromFolder(folder: string, name: string, item: string): string[] {
  if (name !== "plugins") return [/^([a-z][a-z\d+.-]+:|:memory:$)/i.test(item) ? item : resolve(folder, item)];
  const plugins = item.split(",").map((plugin) => plugin.trim());
  return plugins.map((plugin) => (isPluginPath(plugin) ? resolve(folder, plugin) : plugin));
}

function unknownName(name: string, value: Json, names: string[]): string {
  const meant = names.find((known) => variableOf(known) === name) ?? nearest(name.replace(/^oracle/i, ""), names);
  // A slip of the colon can leave a key or a URL where the name belongs.
  const shown = /^[A-Za-z_$-]{1,48}$/.test(name) ? ` "${name}"` : "";
  if (isRecord(value) && Object.keys(value).some((member) => names.includes(member))) {
    return `unknown setting${shown}. Settings are not grouped: write those under it at the start of their lines.`;
  }
  return `unknown setting${shown}. ${meant ? `Did you mean "${meant}"?` : "config/settings.yaml lists them all."}`;
}
