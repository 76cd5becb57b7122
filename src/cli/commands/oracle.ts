import type { Command } from "commander";
import { chainCommand, type ChainFlags } from "../on-chain/flags.js";
import type { TermsFlags } from "../on-chain/run-oracle.js";

const load = () => import("../on-chain/run-oracle.js");

export default function addOracle(program: Command): void {
  const oracle = program.command("oracle").description("look at the oracle contract, and act as its owner");
  const asOwner = (usage: string, description: string) => chainCommand(oracle, usage, description, "OWNER_PRIVATE_KEY");

  chainCommand(oracle, "show", "show the owner, the signers and the terms").action(async (flags: ChainFlags) =>
    (await load()).show(flags),
  );
  asOwner("set-signers <address...>", "replace all signers")
    .option("--threshold <m>", "how many must sign; more than half by default")
    .action(async (signers: string[], flags: ChainFlags & { threshold?: string }) =>
      (await load()).setSigners(signers, flags),
    );
  asOwner("set-terms", "set what new requests cost, and how long they stay open")
    .option("--fee <amount>", "in the native coin, such as 0.001")
    .option("--lifetime <duration>", "from 1m to 30d")
    .action(async (flags: TermsFlags) => (await load()).setTerms(flags));
  asOwner("pause", "refuse new requests; open ones are still settled").action(async (flags: ChainFlags) =>
    (await load()).setPaused(true, flags),
  );
  asOwner("resume", "allow new requests").action(async (flags: ChainFlags) => (await load()).setPaused(false, flags));
  asOwner("withdraw-fees [address]", "pay out the fees of judged requests, by default to the owner").action(
    async (to: string | undefined, flags: ChainFlags) => (await load()).withdrawFees(to, flags),
  );
  asOwner("transfer <address>", "propose a new owner, who must accept").action(async (to: string, flags: ChainFlags) =>
    (await load()).transfer(to, flags),
  );
  asOwner("accept", "become the owner, once proposed").action(async (flags: ChainFlags) =>
    (await load()).accept(flags),
  );
}
