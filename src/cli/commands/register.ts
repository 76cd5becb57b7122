import type { Command } from "commander";
import { adminCommand, type NodeFlags } from "../admin/flags.js";

export default function addRegister(program: Command): void {
  adminCommand(program, "register <file>", "register a config and its secrets with a running service")
    .option("--secrets <file>", "secrets in JSON or dotenv; only those that the config uses are sent")
    .action(async (file: string, flags: NodeFlags & { secrets?: string }) =>
      (await import("../admin/run-register.js")).register(file, flags),
    );
}
