import { Interface, type InterfaceAbi, isAddress, isError, type Log, type TransactionReceipt } from "ethers";
import { UsageError } from "../../errors.js";
import { ArgumentError, ContractError, explained } from "./errors.js";
import type { Sender, Sending } from "./sender.js";

/** One contract, with errors in words. */
export interface BoundContract {
  address: string;
  /** One value bare, several as a list; a struct has its fields by name. */
  read<Value>(method: string, args?: readonly unknown[], from?: string): Promise<Value>;
  send(action: string, call: Call, options?: Sending): Promise<TransactionReceipt>;
  /** The arguments of the events `name` that this contract emitted. */
  events<Args>(logs: readonly Log[], name: string): Args[];
  /** Those of the one event that a transaction must have emitted. */
  event<Args>(receipt: TransactionReceipt, name: string): Args;
}

interface Call {
  method: string;
  args?: readonly unknown[];
  value?: bigint;
}

/** The address in lower case. A mixed-case one must have the right checksum, which catches a slip of the hand. */
export function checkedAddress(given: string, what: string): string {
  if (/^0x[0-9a-f]{40}$/i.test(given) && isAddress(given)) return given.toLowerCase();
  // What was given is not repeated: it may be a key, pasted in the wrong place.
  throw new UsageError(`${what} must be an address: 0x and 40 hex digits, in lower case or with the right checksum.`);
}

/** An id or an amount, as a caller may have it. */
export type Whole = bigint | number | string;

export interface Mined {
  transactionHash: string;
  blockNumber: number;
}

export function minedOf({ hash, blockNumber }: TransactionReceipt): Mined {
  return { transactionHash: hash, blockNumber };
}

/** `mismatch` says what to do when the address holds no contract of this kind. */
export function bindContract(
  sender: Sender,
  address: string,
  fragments: InterfaceAbi,
  mismatch: string,
): BoundContract {
  const abi = new Interface(fragments);
  let hasCode = false;

  function encode(method: string, args: readonly unknown[]): string {
    try {
      return abi.encodeFunctionData(method, args);
    } catch (error) {
      if (!isError(error, "INVALID_ARGUMENT")) throw error;
      throw new ArgumentError(`${method} cannot take that ${error.argument || "value"}: ${error.shortMessage}.`);
    }
  }

  async function read<Value>(method: string, args: readonly unknown[] = [], from?: string): Promise<Value> {
    const call = sender.provider.call({ to: address, data: encode(method, args), from });
    const data = await explained(call).catch((error: unknown) => {
      // Our views revert with a reason; a contract that lacks the function reverts without one.
      throw error instanceof ContractError && error.data === "0x" ? new UsageError(mismatch) : error;
    });
    try {
      const values = abi.decodeFunctionResult(method, data);
      return (values.length === 1 ? values[0] : values) as Value;
    } catch {
      throw new UsageError(mismatch);
    }
  }

  async function send(action: string, { method, args = [], value }: Call, options?: Sending) {
    const data = encode(method, args);
    // A transaction to an address without code succeeds, and does nothing.
    hasCode ||= (await explained(sender.provider.getCode(address))) !== "0x";
    if (!hasCode) throw new UsageError(mismatch);
    return sender.send(action, { to: address, data, value }, options);
  }

  function events<Args>(logs: readonly Log[], name: string): Args[] {
    const topic = abi.getEvent(name)?.topicHash;
    return logs
      .filter((log) => log.address.toLowerCase() === address && log.topics[0] === topic)
      .map((log) => abi.decodeEventLog(name, log.data, log.topics) as Args);
  }

  function event<Args>(receipt: TransactionReceipt, name: string): Args {
    const [first] = events<Args>(receipt.logs, name);
    if (first === undefined) throw new UsageError(mismatch);
    return first;
  }

  return { address, read, send, events, event };
}
