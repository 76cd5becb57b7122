import type { Rpc } from "../chain/types.js";
import type { Key } from "../keys/key.js";
import type { Log } from "../log.js";
import type { Metrics } from "../monitor/metrics.js";
import type { Database } from "../store/database.js";
import type { ReadMarket } from "./market.js";

export interface SendSettings {
  chainId: number;
  dynamicFees: boolean;
  blockTimeMs: number;
  /** The highest price that is ever offered, in wei. */
  maxFee: bigint;
  repriceAfterMs: number;
  maxInFlight: number;
  /** Another key can send what this one cannot pay for. */
  severalKeys: boolean;
  estimateGas: boolean;
  maxTransactionGas: number;
}

/** What the parts of one key's sender share. */
export interface SendContext {
  db: Database;
  rpc: Rpc;
  key: Key;
  market: ReadMarket;
  settings: SendSettings;
  log: Log;
  metrics: Metrics;
}
