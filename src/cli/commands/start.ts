import type { Command } from "commander";

export default function addStart(program: Command): void {
  program
    .command("start")
    .description("run the service")
    .option("--config <file>", "the settings file; the environment wins over it")
    .action(async (flags: { config?: string }) => {
      const { loadSettings } = await import("../../settings/load.js");
      loadSettings({ file: flags.config });
    });
}
