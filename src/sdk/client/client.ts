import type { ContractRunner } from "ethers";
import { validatorOracleAbi } from "../../generated/abis.js";
import { challengeActions } from "./challenges.js";
import { claimActions } from "./claims.js";
import { bindContract, checkedAddress } from "./contract.js";
import { instanceActions } from "./instances.js";
import { findManagers } from "./managers.js";
import { oracleActions } from "./oracle.js";
import { organizationActions } from "./organizations.js";
import { createSender } from "./sender.js";

export type Client = ReturnType<typeof createClient>;

/** A client for one oracle contract and its managers. With a provider it reads; with a signer it also sends. */
export function createClient({ runner, oracle: given }: { runner: ContractRunner; oracle: string }) {
  const sender = createSender(runner);
  const address = checkedAddress(given, "The oracle contract");
  const mismatch = `There is no oracle contract at ${address}. Check the address and the chain.`;
  const oracle = bindContract(sender, address, validatorOracleAbi, mismatch);
  const managers = findManagers(sender, oracle);
  return {
    address,
    ...claimActions(sender, oracle),
    ...organizationActions(sender, managers),
    ...challengeActions(sender, oracle, managers),
    ...instanceActions(oracle),
    ...oracleActions(sender, oracle),
  };
}
