import type { Command } from "commander";
import { organizationCommand, type OrganizationFlags } from "../admin/flags.js";
import type { RotateFlags } from "../admin/run-rotate-key.js";
import type { SetFlags } from "../admin/run-secrets.js";

const load = () => import("../admin/run-secrets.js");

export default function addSecrets(program: Command): void {
  const secrets = program.command("secrets").description("keep an organization's secrets, and rotate their key");

  organizationCommand(secrets, "set <name>", "store a secret, or narrow the hosts that it may be sent to")
    .option("--secrets <file>", "a file in JSON or dotenv that holds its value")
    .option("--hosts <hosts>", 'where it may be sent, comma-separated, or "none"; by default where it could before')
    .action(async (name: string, flags: SetFlags) => (await load()).set(name, flags));
  organizationCommand(secrets, "list", "list the secrets' names and hosts").action(async (flags: OrganizationFlags) =>
    (await load()).list(flags),
  );
  organizationCommand(secrets, "delete <name>", "delete a secret").action(
    async (name: string, flags: OrganizationFlags) => (await load()).remove(name, flags),
  );
  secrets
    .command("rotate-key")
    .description("for the operator: encrypt every secret with ORACLE_SECRETS_KEY, from ORACLE_OLD_SECRETS_KEYS")
    .option("--drop-unreadable", "delete the secrets whose key is lost")
    .option("--config <file>", "the settings file")
    .option("--json", "print JSON")
    .action(async (flags: RotateFlags) => (await import("../admin/run-rotate-key.js")).rotate(flags));
}
