import type { Command } from "commander";
import type { DevFlags } from "../../dev/dev.js";

export default function addDev(program: Command): void {
  program
    .command("dev")
    .description("try it all on an embedded chain, with a sample organization and real claims")
    .option("--once", "exit after the sample claims")
    .option("--port <port>", "the service's and console's port; 8080 if that is free")
    .option("--chain-port <port>", "the chain's port; 8545 if that is free")
    .option("--api-port <port>", "the sample API's port; 8081 if that is free")
    .option("--json", "print the addresses and the claims as JSON")
    .action(async (flags: DevFlags) => (await import("../../dev/dev.js")).runDev(flags));
}
