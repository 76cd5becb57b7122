import { isHexString, ZeroHash } from "ethers";
import { UsageError } from "../../errors.js";
import { type BoundContract, checkedAddress, type Mined, minedOf, type Whole } from "./contract.js";
import { ArgumentError, ContractError, explained } from "./errors.js";
import { type Managers, readPages } from "./managers.js";
import { VALIDATOR_UID } from "./oracle.js";
import type { Sender, Sending } from "./sender.js";
import { approve, readToken, type Token } from "./token.js";

/** Times are seconds since 1970, and amounts the token's base units. */
export interface NewChallenge {
  organization: Whole;
  configHash: string;
  token: string;
  /** For each claimer. */
  reward: Whole;
  maxClaims: Whole;
  /** Now by default. */
  startTime?: number;
  endTime: number;
}

/** `closing`: no new request counts, but passes are still paid. `over`: what is left waits for `endChallenge`. */
export type ChallengeState = "upcoming" | "active" | "full" | "closing" | "over" | "ended";

export interface Challenge {
  id: bigint;
  organization: bigint;
  state: ChallengeState;
  token: string;
  reward: bigint;
  maxClaims: bigint;
  /** How many have been paid. */
  claims: bigint;
  startTime: number;
  endTime: number;
  /** The last second in which a pass is paid. */
  paysUntil: number;
  /** Who gets back what is left. */
  funder: string;
  validator: string;
  validatorUID: string;
}

interface Stored {
  terms: Record<"validator" | "token" | "validatorUID", string> &
    Record<"organization" | "reward" | "maxClaims" | "startTime" | "endTime", bigint>;
  funder: string;
  claims: bigint;
  ended: boolean;
}

function stateOf(challenge: Omit<Challenge, "state">, ended: boolean, now: number): ChallengeState {
  if (ended) return "ended";
  if (challenge.claims === challenge.maxClaims) return "full";
  if (now < challenge.startTime) return "upcoming";
  if (now <= challenge.endTime) return "active";
  return now <= challenge.paysUntil ? "closing" : "over";
}

/** The errors that `createChallenge` raises before it touches the token. */
const BAD_TERMS = /^(NotAnAdmin|UnknownOrganization|Invalid(Validator|Token|Period|Reward))$/;

export function challengeActions(sender: Sender, oracle: BoundContract, managers: Managers) {
  /** The chain's time, in seconds. On a chain that mines only for a transaction, the latest block may be old. */
  async function getTime(): Promise<number> {
    const pending = await sender.provider.getBlock("pending").catch(() => null);
    const block = pending ?? (await explained(sender.provider.getBlock("latest")));
    if (!block) throw new Error("The provider gave no latest block.");
    return block.timestamp;
  }

  return {
    getTime,

    getToken: (address: string): Promise<Token> => readToken(sender, address),

    /** Approves `reward * maxClaims` of the sender's tokens where that is needed, and escrows them. */
    async createChallenge(challenge: NewChallenge, options?: Sending): Promise<Mined & { id: bigint }> {
      const manager = await managers.challenges();
      const { configHash, startTime = await getTime(), ...offer } = challenge;
      if (!isHexString(configHash, 32) || configHash === ZeroHash) {
        throw new UsageError("A config's hash must be 32 bytes and not zero. Use what the hash command prints.");
      }
      const token = checkedAddress(offer.token, "The token");
      const args = [{ ...offer, token, startTime, validator: oracle.address, validatorUID: VALIDATOR_UID }, configHash];
      // A trial first, so that no approval is left behind for a challenge that cannot be created.
      await manager.read("createChallenge", args, await sender.address()).catch((error: unknown) => {
        if (error instanceof ContractError ? BAD_TERMS.test(error.errorName ?? "") : error instanceof ArgumentError)
          throw error;
      });
      const amount = BigInt(offer.reward) * BigInt(offer.maxClaims);
      await approve(sender, { token, spender: manager.address, amount }, options);
      const receipt = await manager.send("create the challenge", { method: "createChallenge", args }, options);
      return { id: manager.event<{ id: bigint }>(receipt, "ChallengeCreated").id, ...minedOf(receipt) };
    },

    /** Sends what is left back to the funder: once the challenge is over or, for an admin, before it starts. */
    async endChallenge(id: Whole, options?: Sending): Promise<Mined & { refund: bigint }> {
      const manager = await managers.challenges();
      const receipt = await manager.send("end the challenge", { method: "endChallenge", args: [id] }, options);
      return { refund: manager.event<{ refund: bigint }>(receipt, "ChallengeEnded").refund, ...minedOf(receipt) };
    },

    async getChallenge(id: Whole): Promise<Challenge> {
      const manager = await managers.challenges();
      const [{ terms, funder, claims, ended }, window, now] = await Promise.all([
        manager.read<Stored>("getChallenge", [id]),
        manager.read<bigint>("DELIVERY_WINDOW"),
        getTime(),
      ]);
      const challenge = {
        id: BigInt(id),
        organization: terms.organization,
        token: terms.token.toLowerCase(),
        reward: terms.reward,
        maxClaims: terms.maxClaims,
        claims,
        startTime: Number(terms.startTime),
        endTime: Number(terms.endTime),
        paysUntil: Number(terms.endTime + window),
        funder: funder.toLowerCase(),
        validator: terms.validator.toLowerCase(),
        validatorUID: terms.validatorUID,
      };
      return { ...challenge, state: stateOf(challenge, ended, now) };
    },

    /** The ids of an organization's challenges, oldest first. */
    async listChallenges(organization: Whole): Promise<bigint[]> {
      return readPages(await managers.challenges(), "getChallengesOf", organization);
    },
  };
}
