import type { Command } from "commander";
import { routerCommand, type RouterFlags } from "../on-router/flags.js";
import type { TermsFlags } from "../on-router/run-terms.js";

const load = () => import("../on-router/run-terms.js");

export default function addTerms(functions: Command): void {
  routerCommand(functions, "terms", "show the router's terms or, as the oracle's owner, set them", "OWNER_PRIVATE_KEY")
    .option("--fee <amount>", "what an answered request pays the owner besides its gas, in whole coins")
    .option("--max-tip <gwei>", "the most that is repaid for gas above the base fee")
    .option("--max-response-bytes <bytes>", "the longest response; raise ORACLE_SANDBOX_RESULT_BYTES with it")
    .action(async (flags: TermsFlags) => (await load()).terms(flags));
  routerCommand(functions, "withdraw", "take out fees, and repayments that could not be sent", "OWNER_PRIVATE_KEY")
    .argument("[address]", "who gets them; the key's own by default")
    .action(async (to: string | undefined, flags: RouterFlags) => (await load()).withdraw(to, flags));
}
