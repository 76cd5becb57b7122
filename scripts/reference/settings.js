import { stringify } from "yaml";
import { SECTIONS, variableOf } from "#src/settings/settings.js";
import { code, table } from "./markdown.js";

const MARK = "<!-- `npm run reference` generates the rest of this page from src/settings/sections. -->";
const sections = Object.entries(SECTIONS)
  .map(([heading, section]) => [heading, Object.entries(section)])
  .filter(([, settings]) => settings.length > 0);

/** The page with the tables after its mark made anew. */
export function withSettingsTables(page) {
  const tables = sections.map(([heading, settings]) => {
    const rows = settings.map(([name, setting]) => [
      `${code(name)}<br>${code(variableOf(name))}`,
      setting.default ? code(setting.default) : "",
      setting.description,
    ]);
    return `## ${heading}\n\n${table(["Setting", "Default", "Meaning"], rows)}`;
  });
  return [page.split(MARK)[0], MARK, ...tables].join("\n\n");
}

export function settingsFile() {
  const head = [
    "## Every setting, with its default. Copy this file, take the # off what you change, and run:",
    "##   validator-oracle start --config settings.yaml",
    "## The environment wins over this file. Paths start at this file's folder.",
  ];
  const body = sections.flatMap(([heading, settings]) => [
    `## ---- ${heading} ----`,
    ...settings.map(([name, setting]) => {
      const about = `${setting.description} (${variableOf(name)})`.match(/\S.{0,110}(?=\s|$)/g);
      const value = setting.default ? stringify(setting.default, { schema: "failsafe", lineWidth: 0 }) : "";
      return [...about.map((line) => `## ${line}`), `# ${name}: ${value}`.trim()].join("\n");
    }),
  ]);
  return [head.join("\n"), ...body].join("\n\n");
}
