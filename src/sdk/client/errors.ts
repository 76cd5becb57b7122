import { isError } from "ethers";
import { UsageError } from "../../errors.js";
import { isRecord } from "../../json.js";
import { explainRevert } from "./reverts.js";

/** A contract refused. The message says why, and the fix. */
export class ContractError extends UsageError {
  override name = "ContractError";
  /** The custom error's name, such as `AlreadyPassed`. */
  readonly errorName: string | undefined;

  constructor(readonly data: string) {
    const { errorName, message } = explainRevert(data);
    super(message);
    this.errorName = errorName;
  }
}

/** A value does not fit the type that the contract takes. */
export class ArgumentError extends UsageError {
  override name = "ArgumentError";
}

/** The time was up. What was waited for may still happen. */
export class TimeoutError extends Error {
  override name = "TimeoutError";
}

/** What the node itself said, which ethers keeps in one of two places. */
function nodeMessage(error: Record<string, unknown>): string | undefined {
  const inner = isRecord(error.info) && isRecord(error.info.error) ? error.info.error : error.error;
  return isRecord(inner) && typeof inner.message === "string" ? inner.message : undefined;
}

/** An ethers error in words. Its own message and fields hold the provider's URL, key included, so none is kept. */
function explainFailure(thrown: unknown, sender?: string): unknown {
  if (!isRecord(thrown) || typeof thrown.shortMessage !== "string") return thrown;
  const said = nodeMessage(thrown) ?? thrown.shortMessage;
  if (isError(thrown, "INSUFFICIENT_FUNDS") || /insufficient funds|out ?of ?funds/i.test(said)) {
    return new UsageError(
      `${sender ?? "The sender"} cannot pay for this transaction. Send it some of the native coin.`,
    );
  }
  if (isError(thrown, "ACTION_REJECTED")) return new UsageError("The transaction was declined in the wallet.");
  // ethers reports any failure of a call this way, a rate limit too.
  if (isError(thrown, "CALL_EXCEPTION") && (thrown.data !== null || /revert/i.test(said))) {
    return new ContractError(thrown.data ?? "0x");
  }
  return new Error(said.replace(/\b(https?|wss?):\/\/\S+/gi, "the provider"));
}

/** Waits for a call of ethers, and puts its failure into words. */
export function explained<Value>(call: Promise<Value>, sender?: string): Promise<Value> {
  return call.catch((thrown: unknown) => {
    throw explainFailure(thrown, sender);
  });
}
