import type { Command } from "commander";
import { print, printJson } from "../output.js";

export default function addValidators(program: Command): void {
  program
    .command("validators")
    .description("list the validators that are loaded, plugins included")
    .option("--config <file>", "the settings file, for its plugins")
    .option("--schema", "print a JSON Schema of configs for these validators, for editors")
    .option("--json", "print JSON, with each validator's schema")
    .action(async (flags: { config?: string; schema?: boolean; json?: boolean }) => {
      const { loadOperatorValidators } = await import("../operator-validators.js");
      const validators = await loadOperatorValidators(flags);
      if (flags.schema) {
        const { editorSchemaOf } = await import("../../configs/editor-schema.js");
        return printJson(editorSchemaOf(validators));
      }
      const listed = [...validators.values()].map(({ name, description, options }) => ({ name, description, options }));
      const width = Math.max(...listed.map(({ name }) => name.length));
      print(flags, listed, listed.map(({ name, description }) => `${name.padEnd(width)}  ${description}`).join("\n"));
    });
}
