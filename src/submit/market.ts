import { decodeBigInt } from "../chain/decode.js";
import { getHead } from "../chain/reads.js";
import { type Rpc, RpcError } from "../chain/types.js";
import type { Market } from "./fees.js";

export interface MarketSettings {
  /** The chain has EIP-1559. */
  dynamicFees: boolean;
  minTip: bigint;
  blockTimeMs: number;
}

/** Gives the price of gas: as it was up to two blocks ago, or with `fresh` as it is now. */
export type ReadMarket = (options?: { fresh: boolean }) => Promise<Market>;

export function createMarket(rpc: Rpc, { dynamicFees, minTip, blockTimeMs }: MarketSettings): ReadMarket {
  let known: { market: Market; readMs: number } | undefined;
  const atLeastMinTip = (tip: bigint) => (tip > minTip ? tip : minTip);

  async function suggestedTip(): Promise<bigint | undefined> {
    try {
      return await rpc.call("eth_maxPriorityFeePerGas", [], decodeBigInt);
    } catch (error) {
      if (error instanceof RpcError && (error.kind === "unsupported" || error.kind === "unknown")) return undefined;
      throw error;
    }
  }

  async function read(): Promise<Market> {
    const readPrice = rpc.call("eth_gasPrice", [], decodeBigInt);
    if (!dynamicFees) return { base: 0n, tip: atLeastMinTip(await readPrice) };
    const [price, suggested, { baseFee = 0n }] = await Promise.all([readPrice, suggestedTip(), getHead(rpc)]);
    const tip = suggested ?? (price > baseFee ? price - baseFee : 0n);
    // The suggested price may already hold the next block's base fee.
    return { base: price - tip > baseFee ? price - tip : baseFee, tip: atLeastMinTip(tip) };
  }

  return async ({ fresh } = { fresh: false }) => {
    if (fresh || !known || Date.now() - known.readMs > Math.max(2 * blockTimeMs, 2000)) {
      known = { market: await read(), readMs: Date.now() };
    }
    return known.market;
  };
}
