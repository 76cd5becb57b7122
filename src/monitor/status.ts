import type { Overview } from "../store/overview.js";

/** What `GET /status` gives, and the `status` command shows. Amounts of wei are decimal strings. */
export interface Status {
  ready: boolean;
  reasons: string[];
  /** What needs the operator, but stops nothing else: a config file that cannot be used. */
  warnings: string[];
  version: string;
  chainId: number;
  oracle: string;
  signer: string;
  head: number | null;
  /** The latest block's time, in seconds since 1970. */
  chainTime: number | null;
  lagBlocks: number | null;
  lagSeconds: number | null;
  missingRequests: number;
  open: Overview["open"];
  oldestOpenSeconds: number;
  undeliveredPasses: number;
  senders: { address: string; balanceWei: string | null }[];
  gasPriceWei: string;
  gasToday: number;
  /** How long the balances last at the present price and at the last week's use of gas; null without any. */
  daysOfGasLeft: number | null;
}
