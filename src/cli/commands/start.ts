import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";

function tuneEngine(): void {
  // Left alone on a large machine, V8 lets garbage grow to four times what is in use before it collects it.
  setFlagsFromString("--heap-growing-percent=50");
  // Node 20 optimises so eagerly that compiling takes a third of the CPU after a start. Later ones lack this flag.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=350000");
}

export default function addStart(program: Command): void {
  program
    .command("start")
    .description("run the service")
    .option("--config <file>", "the settings file; the environment wins over it")
    .action(async (flags: { config?: string }) => {
      tuneEngine();
      const { loadSettings } = await import("../../settings/load.js");
      const settings = loadSettings({ file: flags.config });
      const { createLog } = await import("../../log.js");
      const { runUntilSignalled } = await import("../../service/process.js");
      const log = createLog(settings.logLevel);
      await runUntilSignalled(log, async (signal) => {
        const { startService } = await import("../../service/service.js");
        return startService({ settings, log, signal });
      });
    });
}
