import type { Command } from "commander";
import { chainCommand, type ChainFlags } from "../on-chain/flags.js";
import type { CreateFlags } from "../on-chain/run-challenge.js";

const load = () => import("../on-chain/run-challenge.js");

export default function addChallenge(program: Command): void {
  const challenge = program.command("challenge").description("offer a reward, look at it, and take back what is left");

  chainCommand(challenge, "create", "create a challenge, and put its rewards in escrow", "ORG_PRIVATE_KEY")
    .argument("<config>", "the config's file, or its hash")
    .requiredOption("--token <address>", "the ERC-20 token that is paid")
    .requiredOption("--reward <amount>", "what each claimer gets, in whole tokens, such as 10 or 0.5")
    .requiredOption("--places <count>", "how many claimers can be paid")
    .option("--start <time>", "a day in UTC, a time with its zone, or a duration from now; now by default")
    .option("--end <time>", "the last day in UTC, a time with its zone, or a duration from the start", "30d")
    .option("--organization <id>", "whose challenge it is; needed with a hash")
    .action(async (config: string, flags: CreateFlags) => (await load()).create(config, flags));

  chainCommand(challenge, "show <id>", "show a challenge").action(async (id: string, flags: ChainFlags) =>
    (await load()).show(id, flags),
  );
  chainCommand(challenge, "end <id>", "send what is left back to the funder", "ORG_PRIVATE_KEY").action(
    async (id: string, flags: ChainFlags) => (await load()).end(id, flags),
  );
}
