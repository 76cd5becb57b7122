/** Addresses, hashes and bytes are lower-case 0x hex throughout. */
export interface BlockHeader {
  number: number;
  hash: string;
  /** Seconds since 1970. */
  timestamp: number;
}

export interface Log {
  address: string;
  topics: string[];
  data: string;
  blockNumber: number;
  blockHash: string;
  transactionHash: string;
  logIndex: number;
}

export interface LogFilter {
  address: string | string[];
  topics?: (string | string[] | null)[];
  fromBlock: number;
  /** The reader's block by default, and at most. */
  toBlock?: number;
}

/** A mined transaction with its receipt. */
export interface MinedTransaction {
  hash: string;
  blockNumber: number;
  from: string;
  to: string | null;
  nonce: number;
  value: bigint;
  data: string;
  /** The price that was paid for each unit of gas. */
  gasPrice: bigint;
  gasUsed: bigint;
  succeeded: boolean;
  contractAddress: string | null;
  logs: Log[];
}

export interface CallResult {
  /** The EVM refused the call: a revert, an invalid opcode or running out of gas. An outage throws instead. */
  reverted: boolean;
  /** What was returned, or the revert's data. */
  data: string;
}

/** A chain as it stood at one block. A method throws when no provider can answer, which ends as an `error`. */
export interface ChainReader {
  /** The block that is read, or an earlier one. */
  getBlock(number?: number): Promise<BlockHeader>;
  getBalance(address: string): Promise<bigint>;
  getCode(address: string): Promise<string>;
  getStorage(address: string, slot: string): Promise<string>;
  getTransactionCount(address: string): Promise<number>;
  call(call: { to: string; data: string; from?: string }): Promise<CallResult>;
  /** Every matching log, in the chain's order, however providers limit ranges. */
  getLogs(filter: LogFilter): Promise<Log[]>;
  /** Null when the transaction is unknown, or was mined after the block that is read. */
  getTransaction(hash: string): Promise<MinedTransaction | null>;
  /** The same chain as it stood at an earlier block. */
  at(number: number): Promise<ChainReader>;
  /** Another chain that the operator has named, at its last block not after this one's time. */
  on(name: string): Promise<ChainReader>;
}
