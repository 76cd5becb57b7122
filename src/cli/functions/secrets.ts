import { type Command, Option } from "commander";
import type { NodeFlags } from "../admin/flags.js";
import { serviceCommand } from "../on-router/flags.js";
import type { SecretsFlags } from "../on-router/run-secrets.js";

const load = () => import("../on-router/run-secrets.js");

export default function addSecrets(functions: Command): void {
  serviceCommand(functions, "secrets <subscription>", "replace a subscription's secrets, or list their names")
    .option("--secrets <file>", "all the secrets, as JSON or dotenv")
    .option("--hosts <hosts>", 'where those without a line NAME.hosts= may be sent, comma-separated, or "none"')
    .addOption(new Option("--delete", "delete them all").conflicts(["secrets", "hosts"]))
    .action(async (id: string, flags: SecretsFlags) => (await load()).secrets(id, flags));
  serviceCommand(functions, "logs <subscription> <requestId>", "show what a request's source printed").action(
    async (id: string, requestId: string, flags: NodeFlags) => (await load()).logs(id, requestId, flags),
  );
}
