import type { Command } from "commander";
import { chainCommand } from "../on-chain/flags.js";
import type { WithdrawFlags } from "../on-chain/run-withdraw.js";

export default function addWithdraw(program: Command): void {
  chainCommand(program, "withdraw", "take back the fees of requests that got no verdict", "CLAIMER_PRIVATE_KEY")
    .argument("[address]", "who gets them; the claimer by default")
    .option("--expired <id>", "first close the expired request for this challenge or instance")
    .action(async (to: string | undefined, flags: WithdrawFlags) =>
      (await import("../on-chain/run-withdraw.js")).withdraw(to, flags),
    );
}
