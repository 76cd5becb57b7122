import type { BlockHeader } from "../sdk/chain-reader.js";

export interface Head extends BlockHeader {
  parentHash: string;
  gasLimit: number;
  /** Undefined on a chain without EIP-1559. */
  baseFee: bigint | undefined;
}

export interface Receipt {
  transactionHash: string;
  blockNumber: number;
  blockHash: string;
  succeeded: boolean;
  gasUsed: number;
  /** What the sender paid in all, an OP-stack chain's L1 data fee included. */
  cost: bigint;
}

/** What a provider's refusal means for us. */
export type RpcErrorKind =
  /** Too many blocks or results: ask for fewer. */
  | "range"
  | "rate-limit"
  /** The provider lacks the block or the receipt so far: ask again. */
  | "lag"
  /** No answer, or none that can be read. After a send, the outcome is unknown. */
  | "outage"
  /** The EVM refused a call or an estimate. */
  | "revert"
  /** The method does not exist there. */
  | "unsupported"
  | "nonce-too-low"
  | "nonce-too-high"
  | "already-known"
  | "replacement-underpriced"
  /** Below the pool's least price, or the base fee. */
  | "underpriced"
  | "insufficient-funds"
  /** These bytes will never be accepted: over the block's gas, the pool's size or the node's cap on fees. */
  | "too-large"
  | "gas-too-low"
  /** The pool is full, or holds all that it will of this sender. */
  | "pool-full"
  | "unknown";

/** Its message never holds more of a provider's URL than the host. */
export class RpcError extends Error {
  override name = "RpcError";

  constructor(
    readonly kind: RpcErrorKind,
    message: string,
    /** A revert's data, where the provider gave it. */
    readonly data?: string,
    readonly more: { retryAfterMs?: number; timedOut?: boolean } = {},
  ) {
    super(message);
  }
}

export interface Caller {
  /** A provider whose result `decode` throws on has failed, like one that gave none. */
  call<Result>(method: string, params?: unknown[], decode?: (result: unknown) => Result): Promise<Result>;
}

/** JSON-RPC over several providers. It fails over on outages, rate limits and lag, and throws only `RpcError`. */
export interface Rpc extends Caller {
  /** Runs calls that must see one view of the chain. When the provider fails, the whole task runs on the next. */
  onOneProvider<Result>(task: (provider: Caller) => Promise<Result>): Promise<Result>;
  /** The chain that is expected, or else that of the first provider to answer. No other is ever read. */
  chainId(): Promise<number>;
  /** Puts the provider now preferred last for a while, because its answers proved incomplete or stale. */
  distrust(reason: string): void;
  /** Calls back with each new head that a WebSocket provider announces. The function returned unsubscribes. */
  onHead(listener: (head: Head) => void): () => void;
  /** Whether heads are being announced right now. */
  readonly announcesHeads: boolean;
  close(): Promise<void>;
}
