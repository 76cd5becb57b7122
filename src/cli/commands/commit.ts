import type { Command } from "commander";
import { collect } from "../collect.js";
import type { CommitFlags } from "../on-chain/run-commit.js";

export default function addCommit(program: Command): void {
  program
    .command("commit")
    .description("make the salt and the hash for a commit-reveal config, and send the hash if asked")
    .argument("<file>", "the config, in YAML or JSON")
    .option("--input <name=value>", "an input that the hash holds; a list is JSON (repeatable)", collect)
    .option("--claimer <address>", "who will reveal; with --send, the sender by default")
    .option("--code <hex>", "the runtime code for a `codeHashOf`, before it is deployed (repeatable)", collect)
    .option("--validation-id <id>", "the instance, where the hash holds it")
    .option("--send", "send the hash to the config's Commitments contract")
    .option("--rpc <url>", "the chain's provider; ORACLE_RPC_URL by default")
    .option("--json", "print JSON")
    .addHelpText(
      "after",
      "\nWith --send, it sends with the key in CLAIMER_PRIVATE_KEY. Keep the salt: it is not stored.",
    )
    .action(async (file: string, flags: CommitFlags) => {
      await (await import("../on-chain/run-commit.js")).commit(file, flags);
    });
}
