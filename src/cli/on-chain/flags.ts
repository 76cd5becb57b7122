import type { Command } from "commander";

/** The variable that holds the key with which a command sends. */
export type KeyVariable = "ORG_PRIVATE_KEY" | "CLAIMER_PRIVATE_KEY" | "OWNER_PRIVATE_KEY";

export interface ChainFlags {
  rpc?: string;
  oracle?: string;
  json?: boolean;
}

/** Adds a command that works on the oracle contract's chain. */
export function chainCommand(parent: Command, usage: string, description: string, key?: KeyVariable): Command {
  const command = parent
    .command(usage)
    .description(description)
    .option("--rpc <url>", "the chain's provider; ORACLE_RPC_URL by default")
    .option("--oracle <address>", "the oracle contract; ORACLE_ADDRESS by default")
    .option("--json", "print JSON");
  return withKeyHelp(command, key);
}

/** Says in the help of a command that sends which key it uses. */
export function withKeyHelp(command: Command, key: KeyVariable | undefined): Command {
  const fallback = key === "OWNER_PRIVATE_KEY" ? ", or else ORACLE_PRIVATE_KEY" : "";
  return key ? command.addHelpText("after", `\nIt sends with the key in ${key}${fallback}.`) : command;
}
