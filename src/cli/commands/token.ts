import type { Command } from "commander";
import { organizationCommand, type OrganizationFlags } from "../admin/flags.js";

const load = () => import("../admin/run-token.js");

export default function addToken(program: Command): void {
  const token = program.command("token").description("make and revoke API tokens for scripts");

  organizationCommand(token, "create <name>", "make a token that acts for you in one organization")
    .option("--days <days>", "how long it lasts; by default until it is revoked")
    .action(async (name: string, flags: OrganizationFlags & { days?: string }) => (await load()).create(name, flags));
  organizationCommand(token, "list", "list an organization's tokens").action(async (flags: OrganizationFlags) =>
    (await load()).list(flags),
  );
  organizationCommand(token, "revoke <id>", "revoke a token").action(async (id: string, flags: OrganizationFlags) =>
    (await load()).revoke(id, flags),
  );
}
