/** In wei for each unit of gas. On a chain without EIP-1559, both are the gas price. */
export interface Fees {
  tip: bigint;
  cap: bigint;
}

/** What the provider suggests. `base` is zero on a chain without EIP-1559. */
export interface Market {
  base: bigint;
  tip: bigint;
}

const max = (a: bigint, b: bigint) => (a > b ? a : b);
const min = (a: bigint, b: bigint) => (a < b ? a : b);
const raise = (fee: bigint, percent: bigint) => fee + (fee * percent) / 100n + 1n;

/** Room for the base fee to double, which takes six full blocks. */
export function firstFees({ base, tip }: Market, ceiling: bigint): Fees {
  const cap = min(2n * base + tip, ceiling);
  return { tip: min(tip, cap), cap };
}

/** Nodes drop a replacement unless both fees rise by a tenth. Undefined when the ceiling leaves no room for that. */
export function replacementFees(sent: Fees, market: Market, ceiling: bigint): Fees | undefined {
  const fresh = firstFees(market, ceiling);
  const cap = min(max(raise(sent.cap, 25n), fresh.cap), ceiling);
  const tip = min(max(raise(sent.tip, 25n), fresh.tip), cap);
  return cap >= raise(sent.cap, 10n) && tip >= raise(sent.tip, 10n) ? { tip, cap } : undefined;
}

/**
 * The most to offer for a transaction that pays what the chain asks and still is not mined. The cause is then seldom
 * its price, and whatever it has been raised to by the time that it gets through is paid.
 */
export function ceilingNearMarket(market: Market, ceiling: bigint): bigint {
  return min(5n * firstFees(market, ceiling).cap, ceiling);
}

/** Whether a transaction offers less than the chain now asks. */
export function isBelowMarket(sent: Fees, { base, tip }: Market): boolean {
  return sent.cap < (base > 0n ? base : tip);
}
