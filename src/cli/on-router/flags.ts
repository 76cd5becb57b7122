import type { Command } from "commander";
import { collect } from "../collect.js";
import { withKeyHelp } from "../on-chain/flags.js";

export type RouterKey = "ORG_PRIVATE_KEY" | "OWNER_PRIVATE_KEY";

export interface RouterFlags {
  rpc?: string;
  router?: string;
  json?: boolean;
}

/** Adds a command that works on the Functions router. */
export function routerCommand(parent: Command, usage: string, description: string, key?: RouterKey): Command {
  const command = parent
    .command(usage)
    .description(description)
    .option("--rpc <url>", "the chain's provider; ORACLE_RPC_URL by default")
    .option("--router <address>", "the Functions router; ORACLE_FUNCTIONS_ROUTER by default")
    .option("--json", "print JSON");
  return withKeyHelp(command, key);
}

/** Adds a command by which a subscription's owner calls running services. */
export function serviceCommand(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .requiredOption("--url <url>", "the service; repeated or comma-separated for all nodes of a quorum", collect)
    .option("--json", "print JSON")
    .addHelpText("after", "\nIt signs in with the key of the subscription's owner, in ORG_PRIVATE_KEY.");
}
