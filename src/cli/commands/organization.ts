import type { Command } from "commander";
import { chainCommand, type ChainFlags } from "../on-chain/flags.js";

const load = () => import("../on-chain/run-organization.js");

export default function addOrganization(program: Command): void {
  const organization = program.command("organization").description("create an organization, and choose its admins");

  chainCommand(organization, "create <name>", "create an organization, as its first admin", "ORG_PRIVATE_KEY").action(
    async (name: string, flags: ChainFlags) => (await load()).create(name, flags),
  );
  chainCommand(organization, "add-admin <id> <address>", "make an account an admin", "ORG_PRIVATE_KEY").action(
    async (id: string, account: string, flags: ChainFlags) => (await load()).addAdmin(id, account, flags),
  );
  chainCommand(
    organization,
    "remove-admin <id> <address>",
    "remove an admin, but not the last",
    "ORG_PRIVATE_KEY",
  ).action(async (id: string, account: string, flags: ChainFlags) => (await load()).removeAdmin(id, account, flags));
  chainCommand(
    organization,
    "list [address]",
    "list an admin's organizations; by default those of ORG_PRIVATE_KEY",
  ).action(async (account: string | undefined, flags: ChainFlags) => (await load()).list(account, flags));
}
