import type { Command } from "commander";
import type { CheckFlags } from "../check.js";
import { collect } from "../collect.js";

export default function addCheck(program: Command): void {
  program
    .command("check")
    .description("judge one claim by a config, as the service would, and sign nothing")
    .argument("<file>", "the config, in YAML or JSON")
    .requiredOption("--claimer <address>", "whose claim it is")
    .option("--input <name=value>", "what the claimer sends; a list is JSON (repeatable)", collect)
    .option("--secrets <file>", "the config's secrets, in JSON or dotenv")
    .option("--rpc <url>", "the chain to read, at its latest block (default: ORACLE_RPC_URL)")
    .option("--validation-id <id>", "the instance", "0")
    .option("--config <file>", "the settings file; the environment wins over it")
    .option("--json", "print JSON")
    .addHelpText("after", "\nExits 0 for a pass, 1 for a fail, 2 for an error, and 3 for a bad config or usage.")
    .action(async (file: string, flags: CheckFlags) => {
      const { check } = await import("../check.js");
      await check(file, flags);
    });
}
