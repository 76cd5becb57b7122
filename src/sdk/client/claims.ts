import { messageOf, UsageError } from "../../errors.js";
import { type BoundContract, checkedAddress, type Mined, minedOf, type Whole } from "./contract.js";
import { ContractError, TimeoutError } from "./errors.js";
import { poll, type Waiting } from "./polling.js";
import type { Sender, Sending } from "./sender.js";

/** In the order of the contract's `Status`. `undelivered` is a pass whose callback failed: it is not paid yet. */
const STATUSES = ["none", "passed", "failed", "errored", "pending", "expired", "undelivered"] as const;
export type RequestStatus = (typeof STATUSES)[number];

const OUTCOMES = { pass: 1, fail: 2, error: 3 } as const;

/** One claimer of one instance. The claimer is by default the sender. */
export interface ClaimerOf {
  validationId: Whole;
  claimer?: string;
}

export interface SentClaim extends Mined {
  requestId: string;
  validationId: bigint;
  claimer: string;
  attempt: number;
  /** In seconds since 1970. */
  expiresAt: number;
}

export interface ClaimResult {
  /** `replaced`: it did not pass, and the claimer has asked again since. */
  outcome: "pass" | "fail" | "error" | "expired" | "replaced";
  /** The pass reached the manager, which paid, or the instance's receiver. */
  delivered: boolean;
  /** Why a pass is not delivered. */
  deliveryProblem?: string;
}

export interface ResultProgress {
  /** `unseen`: the provider does not show the request, because it lags or the chain reorganized. */
  step: "pending" | "unseen" | "unreachable";
  elapsedMs: number;
}

/** What the signers signed, as the service's API gives it. */
export interface SignedResults {
  results: { requestId: string; validationId: Whole; claimer: string; outcome: keyof typeof OUTCOMES | number }[];
  signatures: string[];
}

export function claimActions(sender: Sender, oracle: BoundContract) {
  const pairOf = async ({ validationId, claimer }: ClaimerOf) =>
    [validationId, checkedAddress(claimer ?? (await sender.address()), "The claimer")] as const;

  /** A claimer's latest request. */
  async function getRequest(of: ClaimerOf): Promise<{ status: RequestStatus; attempt: number; expiresAt: number }> {
    const [status, attempt, expiresAt] = await oracle.read<bigint[]>("getRequest", await pairOf(of));
    return { status: STATUSES[Number(status)] ?? "none", attempt: Number(attempt), expiresAt: Number(expiresAt) };
  }

  /** A trial delivery gives today's reason, and needs no logs. */
  async function deliveryProblem(of: ClaimerOf): Promise<string> {
    try {
      await oracle.read("deliver", await pairOf(of));
      return "The first delivery failed, but another would work now. Deliver it again.";
    } catch (error) {
      return error instanceof ContractError ? error.message : "The pass could not be delivered.";
    }
  }

  async function statusOf(request: ClaimerOf & { requestId?: string; attempt?: number }) {
    const { requestId, attempt = Infinity } = request;
    if (requestId === undefined) return (await getRequest(request)).status;
    const [validationId, claimer] = await pairOf(request);
    const byte = await oracle.read<string>("getStatuses", [[{ requestId, validationId, claimer, outcome: 0 }]]);
    const status = STATUSES[Number(byte)] ?? "none";
    return status === "none" && (await getRequest(request)).attempt > attempt ? "replaced" : status;
  }

  return {
    getRequest,

    /** Asks to be judged, and pays the fee if there is one. `input` is the ABI encoding of the config's `input`. */
    async claim(claim: { validationId: Whole; input?: string }, options?: Sending): Promise<SentClaim> {
      const { validationId, input = "0x" } = claim;
      const call = { method: "preValidation", args: [validationId, input], value: await oracle.read<bigint>("fee") };
      const receipt = await oracle.send("ask to be judged", call, options);
      type Requested = { requestId: string; claimer: string; attempt: bigint; expiresAt: bigint };
      const { requestId, claimer, attempt, expiresAt } = oracle.event<Requested>(receipt, "ValidationRequested");
      const request = { requestId, validationId: BigInt(validationId), claimer: claimer.toLowerCase() };
      return { ...request, attempt: Number(attempt), expiresAt: Number(expiresAt), ...minedOf(receipt) };
    },

    /** Polls the chain for the result of what `claim` gave or, without a `requestId`, of the claimer's latest request. */
    async waitForResult(
      request: ClaimerOf & { requestId?: string; attempt?: number },
      options: Waiting & { onProgress?: (progress: ResultProgress) => void } = {},
    ): Promise<ClaimResult> {
      const began = Date.now();
      let outage: string | undefined;
      const status = await poll(async () => {
        outage = undefined;
        const seen = await statusOf(request).catch((error: unknown) => {
          if (error instanceof UsageError) throw error;
          outage = messageOf(error);
          return "unreachable" as const;
        });
        if (seen !== "pending" && seen !== "none" && seen !== "unreachable") return seen;
        options.onProgress?.({ step: seen === "none" ? "unseen" : seen, elapsedMs: Date.now() - began });
        return undefined;
      }, options);

      if (status === undefined) {
        const why = outage === undefined ? "There is no result yet." : `The chain cannot be read (${outage}).`;
        throw new TimeoutError(`${why} A request stays open until it expires, so wait for it again later.`);
      }
      if (status === "passed") return { outcome: "pass", delivered: true };
      if (status === "undelivered") {
        return { outcome: "pass", delivered: false, deliveryProblem: await deliveryProblem(request) };
      }
      return { outcome: status === "failed" ? "fail" : status === "errored" ? "error" : status, delivered: false };
    },

    /** Sends signed results. Gives the ids of the requests that this settled: a stale result is skipped. */
    async submit(signed: SignedResults, options?: Sending): Promise<Mined & { settled: string[] }> {
      const results = signed.results.map(({ outcome, ...result }) => ({
        ...result,
        outcome: typeof outcome === "string" ? OUTCOMES[outcome] : outcome,
      }));
      const call = { method: "submit", args: [results, signed.signatures] };
      const receipt = await oracle.send("submit the result", call, options);
      const settled = oracle.events<{ requestId: string }>(receipt.logs, "ValidationSettled");
      return { settled: settled.map(({ requestId }) => requestId), ...minedOf(receipt) };
    },

    /** Tries again to deliver a pass whose callback failed. */
    async deliver(of: ClaimerOf, options?: Sending): Promise<Mined> {
      return minedOf(await oracle.send("deliver the pass", { method: "deliver", args: await pairOf(of) }, options));
    },

    /** Closes a request that has expired, which credits its fee back. */
    async expire(of: ClaimerOf, options?: Sending): Promise<Mined> {
      const call = { method: "expire", args: await pairOf(of) };
      return minedOf(await oracle.send("close the expired request", call, options));
    },

    /** The fees, in wei, that an account, by default the sender, may withdraw. */
    async getCredit(account?: string): Promise<bigint> {
      return oracle.read<bigint>("credits", [checkedAddress(account ?? (await sender.address()), "The account")]);
    },

    /** Pays out the sender's credit, by default to the sender. */
    async withdraw(to?: string, options?: Sending): Promise<Mined & { amount: bigint }> {
      const args = [checkedAddress(to ?? (await sender.address()), "The recipient")];
      const receipt = await oracle.send("withdraw the credit", { method: "withdraw", args }, options);
      return { amount: oracle.event<{ amount: bigint }>(receipt, "Withdrawn").amount, ...minedOf(receipt) };
    },
  };
}
