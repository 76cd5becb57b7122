import { type Command, Option } from "commander";
import { collect } from "../collect.js";
import { chainCommand } from "../on-chain/flags.js";
import type { ClaimFlags } from "../on-chain/run-claim.js";

export default function addClaim(program: Command): void {
  chainCommand(program, "claim", "ask to be judged, and wait for the result", "CLAIMER_PRIVATE_KEY")
    .argument("<id>", "the challenge or instance")
    .option("--input <name=value>", "an input that the config declares, once for each", collect)
    .addOption(new Option("--config <file>", "the config, for the types of its input").conflicts("url"))
    .option("--url <url>", "the service, for the types of the input and the reason of the result")
    .option("--timeout <duration>", "how long to wait for the result", "10m")
    .addHelpText("after", "Exits 0 for a pass, 1 for a fail, 2 for an error or no result, and 3 when it could not ask.")
    .action(async (id: string, flags: ClaimFlags) => {
      process.exitCode = await (await import("../on-chain/run-claim.js")).claim(id, flags);
    });
}
