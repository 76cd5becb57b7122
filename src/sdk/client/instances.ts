import { ZeroAddress, ZeroHash } from "ethers";
import { type BoundContract, checkedAddress, type Mined, minedOf, type Whole } from "./contract.js";
import type { Sending } from "./sender.js";

/** Ids from here on belong to instances without a challenge. */
export const FIRST_DIRECT_ID = 2n ** 48n;

export interface Instance {
  validationId: bigint;
  organization: bigint;
  configHash: string;
  /** The contract that is told of each pass, where an instance without a challenge has one. */
  receiver: string | null;
}

export function instanceActions(oracle: BoundContract) {
  return {
    /** Creates an instance that belongs to no challenge. The sender must be an admin of the organization. */
    async createInstance(
      { organization, configHash, receiver }: { organization: Whole; configHash: string; receiver?: string },
      options?: Sending,
    ): Promise<Mined & { validationId: bigint }> {
      const args = [organization, configHash, checkedAddress(receiver ?? ZeroAddress, "The receiver")];
      const receipt = await oracle.send("create the instance", { method: "createInstance", args }, options);
      const { validationId } = oracle.event<{ validationId: bigint }>(receipt, "InstanceConfigured");
      return { validationId, ...minedOf(receipt) };
    },

    /** Binds an instance, a challenge's too, to another config. Open requests are still judged by the old one. */
    async bindConfig(binding: { validationId: Whole; configHash: string }, options?: Sending): Promise<Mined> {
      const call = { method: "setConfigFromParams", args: [binding.validationId, binding.configHash] };
      return minedOf(await oracle.send("bind the config", call, options));
    },

    /** Null when there is none. */
    async getInstance(validationId: Whole): Promise<Instance | null> {
      const [configHash, organization, receiver] = await oracle.read<[string, bigint, string]>("getInstance", [
        validationId,
      ]);
      if (configHash === ZeroHash) return null;
      const named = receiver === ZeroAddress ? null : receiver.toLowerCase();
      return { validationId: BigInt(validationId), organization, configHash, receiver: named };
    },
  };
}
