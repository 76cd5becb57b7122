import type { Result } from "../chain/kind.js";
import { messageOf } from "../errors.js";
import type { Log } from "../log.js";
import type { Market } from "../submit/fees.js";
import type { ReadMarket } from "../submit/market.js";
import { detailsOf } from "./logs.js";
import type { Router } from "./router.js";

/** The sender bears this much over what it is repaid, rather than keep a consumer waiting. */
const BORNE_PERCENT = 25n;
const TERMS_FRESH_MS = 5000;
const WARN_EVERY_MS = 60_000;

/** Whether a result that is sent now repays about what it costs. */
export function isRepaid({ base, tip }: Market, maxTip: bigint, maxGasPrice: bigint): boolean {
  const repaid = base + maxTip < maxGasPrice ? base + maxTip : maxGasPrice;
  return (base + tip) * 100n <= repaid * (100n + BORNE_PERCENT);
}

/** Gives the results that must wait for gas to get cheaper. While the price is unknown, that is all of them. */
export function createPriceGuard({ router, market, log }: { router: Router; market: ReadMarket; log: Log }) {
  let terms = { maxTip: 0n, readMs: 0 };
  let warnedMs = 0;

  async function readMaxTip(): Promise<bigint> {
    if (Date.now() - terms.readMs > TERMS_FRESH_MS) {
      terms = { maxTip: BigInt(await router.read("maxTip")), readMs: Date.now() };
    }
    return terms.maxTip;
  }

  return async <Due extends Result>(results: Due[]): Promise<Due[]> => {
    try {
      const [now, maxTip] = await Promise.all([market(), readMaxTip()]);
      const waiting = results.filter((result) => !isRepaid(now, maxTip, BigInt(detailsOf(result).maxGasPrice)));
      if (waiting.length > 0 && Date.now() - warnedMs > WARN_EVERY_MS) {
        warnedMs = Date.now();
        const fix = now.tip > maxTip ? ": raise the router's highest tip with `functions terms --max-tip`" : "";
        log.warn(
          { results: waiting.length, baseFeeWei: `${now.base}`, tipWei: `${now.tip}` },
          `Functions results wait, since gas costs more than their requests repay${fix}`,
        );
      }
      return waiting;
    } catch (error) {
      log.debug({ error: messageOf(error) }, "Functions results wait, since the price of gas is unknown");
      return results;
    }
  };
}
