import type { Command } from "commander";
import { EXIT, print } from "../output.js";

export default function addStatus(program: Command): void {
  program
    .command("status")
    .description("show how a running service is doing; exits 0 when it is ready, 1 when it is not")
    .option("--url <url>", "the service; by default this machine's, on ORACLE_PORT")
    .option("--config <file>", "the settings file")
    .option("--json", "print JSON")
    .action(async (flags: { url?: string; config?: string; json?: boolean }) => {
      const { loadSettings } = await import("../../settings/load.js");
      const { describeStatus, fetchStatus } = await import("../../monitor/report.js");
      const { port, operatorToken } = loadSettings({ file: flags.config, only: ["port", "operatorToken"] });
      const status = await fetchStatus(flags.url ?? `http://127.0.0.1:${port}`, operatorToken);
      print(flags, status, describeStatus(status));
      process.exitCode = status.ready ? EXIT.pass : EXIT.fail;
    });
}
