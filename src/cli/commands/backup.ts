import type { Command } from "commander";
import { print } from "../output.js";

export default function addBackup(program: Command): void {
  program
    .command("backup")
    .description("copy the SQLite store to a new file, while the service runs")
    .argument("<file>", "the copy to make")
    .option("--config <file>", "the settings file")
    .option("--json", "print JSON")
    .action(async (file: string, flags: { config?: string; json?: boolean }) => {
      const { loadSettings } = await import("../../settings/load.js");
      const { backUp } = await import("../../store/backup.js");
      backUp(loadSettings({ file: flags.config, only: ["databaseUrl"] }).databaseUrl, file);
      print(
        flags,
        { file },
        `Copied the store to ${file}. To restore it, stop the service and point ORACLE_DATABASE_URL at the copy.`,
      );
    });
}
