import type { Terms } from "../budget.js";
import type { ChainDefaults } from "../chain/known-chains.js";
import type { Oracle, Signers } from "../chain/oracle.js";
import type { ChainReaders } from "../chain/reader.js";
import type { Head, Rpc } from "../chain/types.js";
import type { Validators } from "../configs/config.js";
import type { ConfigFolder } from "../configs/folder.js";
import type { Host } from "../judge/host.js";
import type { Keys } from "../keys/load.js";
import type { Log } from "../log.js";
import type { Metrics } from "../monitor/metrics.js";
import type { Outbound } from "../outbound/outbound.js";
import type { Settings } from "../settings/settings.js";
import type { Database } from "../store/database.js";
import type { ReadMarket } from "../submit/market.js";

/** What can be opened without the chain. */
export interface Local {
  settings: Settings;
  log: Log;
  metrics: Metrics;
  keys: Keys;
  db: Database;
  rpc: Rpc;
  readers: ChainReaders;
  validators: Validators;
  folder: ConfigFolder;
  outbound: Outbound;
  host: Host;
  /** Runs when the service stops, the last added first. */
  onStop: (stop: () => unknown) => void;
}

/** What the service is wired from, once the chain has been found in order. */
export interface Parts extends Local {
  oracle: Oracle;
  /** With the operator's settings in place of the defaults. */
  chain: ChainDefaults;
  market: ReadMarket;
  terms: Terms;
  /** As they were at the start. */
  head: Head;
  signers: Signers;
}
