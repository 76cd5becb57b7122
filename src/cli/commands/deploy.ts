import type { Command } from "commander";
import { collect } from "../collect.js";
import type { DeployFlags } from "../on-chain/run-deploy.js";

export default function addDeploy(program: Command): void {
  program
    .command("deploy")
    .description("deploy the contracts, with the key in ORACLE_PRIVATE_KEY")
    .option("--rpc <url>", "the chain's provider; ORACLE_RPC_URL by default")
    .option("--manager <address>", "a ChallengeManager that exists; without it, ours are deployed too")
    .option("--signer <address>", "a signer of results, once for each; the deploying key by default", collect)
    .option("--threshold <m>", "how many signers must sign; more than half by default")
    .option("--owner <address>", "who can replace the signers and pause requests; the deploying key by default")
    .option("--callback-gas <gas>", "the gas that each callback gets, for good; 250000 by default")
    .option("--config <file>", "the settings file; the environment wins over it")
    .option("--json", "print JSON")
    .action(async (flags: DeployFlags) => (await import("../on-chain/run-deploy.js")).deploy(flags));
}
