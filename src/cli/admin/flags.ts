import type { Command } from "commander";
import { collect } from "../collect.js";

export interface NodeFlags {
  url: string[];
  json?: boolean;
}

export interface OrganizationFlags extends NodeFlags {
  organization: string;
}

/** Adds a command by which an organization's admin calls running services. */
export function adminCommand(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .requiredOption("--url <url>", "the service; repeated or comma-separated for all nodes of a quorum", collect)
    .option("--json", "print JSON")
    .addHelpText("after", "\nIt signs in with ORG_PRIVATE_KEY, or else uses ORG_API_TOKEN: one token for each URL.");
}

export function organizationCommand(parent: Command, usage: string, description: string): Command {
  return adminCommand(parent, usage, description).requiredOption("--organization <id>", "the organization");
}
