import { encodeBytes32String, ZeroAddress } from "ethers";
import { UsageError } from "../../errors.js";
import { type BoundContract, checkedAddress, type Mined, minedOf } from "./contract.js";
import type { Sender, Sending } from "./sender.js";

/** The UID by which a challenge names the oracle contract. */
export const VALIDATOR_UID = encodeBytes32String("ValidatorOracleV1");

const MAX_SIGNERS = 31;

/** Addresses are in lower case, and amounts in wei. */
export interface OracleState {
  address: string;
  validatorUID: string;
  manager: string;
  owner: string;
  /** Who may accept ownership. */
  pendingOwner: string | null;
  signers: string[];
  threshold: number;
  paused: boolean;
  fee: bigint;
  /** In seconds. */
  requestLifetime: number;
  callbackGas: number;
  requestCount: number;
  earnedFees: bigint;
}

/** A set of signers that the contract will take. The threshold is by default more than half of them. */
export function checkedSigners(given: string[], threshold = Math.floor(given.length / 2) + 1) {
  const signers = given.map((signer) => checkedAddress(signer, "A signer"));
  const twice = signers.find((signer, index) => signers.indexOf(signer) !== index);
  if (twice) throw new UsageError(`The signer ${twice} is named twice. Name each signer once.`);
  if (signers.includes(ZeroAddress)) throw new UsageError("The zero address cannot be a signer.");
  if (signers.length === 0 || signers.length > MAX_SIGNERS) {
    throw new UsageError(`There must be 1 to ${MAX_SIGNERS} signers, not ${signers.length}.`);
  }
  if (!Number.isInteger(threshold) || threshold < 1 || threshold > signers.length) {
    throw new UsageError(
      `The threshold must be from 1 to the number of signers (${signers.length}), not ${threshold}. Change it, or name more signers.`,
    );
  }
  return { signers, threshold };
}

/** The oracle contract's state, and what its owner can do. */
export function oracleActions(sender: Sender, oracle: BoundContract) {
  const send = async (action: string, method: string, args: unknown[], options?: Sending) =>
    minedOf(await oracle.send(action, { method, args }, options));
  const address = async (method: string) => (await oracle.read<string>(method)).toLowerCase();
  const number = async (method: string) => Number(await oracle.read<bigint>(method));

  return {
    async getOracle(): Promise<OracleState> {
      const [signers, threshold] = await oracle.read<[string[], bigint]>("getSigners");
      const [manager, owner, pendingOwner, paused, fee, requestLifetime, callbackGas, requestCount, earnedFees] =
        await Promise.all([
          address("MANAGER"),
          address("owner"),
          address("pendingOwner"),
          oracle.read<boolean>("paused"),
          oracle.read<bigint>("fee"),
          number("requestLifetime"),
          number("CALLBACK_GAS"),
          number("requestCount"),
          oracle.read<bigint>("earnedFees"),
        ]);
      return {
        address: oracle.address,
        validatorUID: VALIDATOR_UID,
        manager,
        owner,
        pendingOwner: pendingOwner === ZeroAddress ? null : pendingOwner,
        signers: [...signers].map((signer) => signer.toLowerCase()),
        threshold: Number(threshold),
        paused,
        fee,
        requestLifetime,
        callbackGas,
        requestCount,
        earnedFees,
      };
    },

    /** Replaces all signers. The threshold is by default more than half of them. */
    async setSigners(given: { signers: string[]; threshold?: number }, options?: Sending): Promise<Mined> {
      const { signers, threshold } = checkedSigners(given.signers, given.threshold);
      return send("replace the signers", "setSigners", [signers, threshold], options);
    },

    /** Sets the fee, in wei, and the lifetime of new requests, in seconds. One that is left out stays as it is. */
    async setTerms(terms: { fee?: bigint; requestLifetime?: number }, options?: Sending): Promise<Mined> {
      const fee = terms.fee ?? (await oracle.read<bigint>("fee"));
      const requestLifetime = terms.requestLifetime ?? (await number("requestLifetime"));
      return send("set the terms", "setTerms", [fee, requestLifetime], options);
    },

    async setPaused(paused: boolean, options?: Sending): Promise<Mined> {
      return send(paused ? "pause new requests" : "resume new requests", "setPaused", [paused], options);
    },

    /** Pays out the fees of judged requests, by default to the sender. */
    async withdrawFees(to?: string, options?: Sending): Promise<Mined & { amount: bigint }> {
      const call = { method: "withdrawFees", args: [checkedAddress(to ?? (await sender.address()), "The recipient")] };
      const receipt = await oracle.send("withdraw the fees", call, options);
      return { ...minedOf(receipt), amount: oracle.event<{ amount: bigint }>(receipt, "Withdrawn").amount };
    },

    /** Proposes an owner. Nothing changes until they accept. */
    async transferOwnership(to: string, options?: Sending): Promise<Mined> {
      return send("propose the new owner", "transferOwnership", [checkedAddress(to, "The new owner")], options);
    },

    async acceptOwnership(options?: Sending): Promise<Mined> {
      return send("accept ownership", "acceptOwnership", [], options);
    },
  };
}
