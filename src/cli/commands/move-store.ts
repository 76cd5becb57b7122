import type { Command } from "commander";
import { print } from "../output.js";

export default function addMoveStore(program: Command): void {
  program
    .command("move-store")
    .description("copy a SQLite store into the empty PostgreSQL database that ORACLE_DATABASE_URL names")
    .argument("<file>", "the SQLite store; stop its service first")
    .option("--config <file>", "the settings file")
    .option("--json", "print JSON")
    .action(async (file: string, flags: { config?: string; json?: boolean }) => {
      const { loadSettings } = await import("../../settings/load.js");
      const { moveStore } = await import("../../store/postgres/move.js");
      const rows = await moveStore(file, loadSettings({ file: flags.config, only: ["databaseUrl"] }).databaseUrl);
      const total = Object.values(rows).reduce((sum, count) => sum + count, 0);
      print(flags, { rows }, `Moved ${total} rows. Start the service on PostgreSQL, and never again on ${file}.`);
    });
}
