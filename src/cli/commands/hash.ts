import type { Command } from "commander";
import { print } from "../output.js";

export default function addHash(program: Command): void {
  program
    .command("hash")
    .description("validate a config and print its hash")
    .argument("<file>", "the config, in YAML or JSON")
    .option("--config <file>", "the settings file, for its plugins")
    .option("--json", "print JSON")
    .action(async (file: string, flags: { config?: string; json?: boolean }) => {
      const { describeConfig } = await import("../../configs/describe.js");
      const { readConfigFile } = await import("../../configs/parse.js");
      const { loadOperatorValidators } = await import("../operator-validators.js");
      const validators = await loadOperatorValidators(flags);
      const config = readConfigFile(file, validators);
      const lines = [
        `rule             ${describeConfig(config, validators)}`,
        `configHash       ${config.hash}`,
        `validatorParams  ${config.hash}`,
      ];
      print(flags, { configHash: config.hash, validatorParams: config.hash }, lines.join("\n"));
    });
}
