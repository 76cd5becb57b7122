import { decodeBigInt } from "../chain/decode.js";
import { getBalance } from "../chain/reads.js";
import type { Rpc } from "../chain/types.js";
import type { Log } from "../log.js";
import { startLoop } from "../loop.js";

const EVERY_MS = 24_000;
const WHILE_SHORT_MS = 3000;
const PRICE_EVERY_MS = 300_000;

/** Follows what the keys that pay gas hold, against what a pass of `passGas` would cost. */
export function startWallets(rpc: Rpc, addresses: string[], passGas: number, log: Log) {
  const balances = new Map<string, bigint>();
  let price = { wei: 0n, readMs: 0 };
  const needed = () => price.wei * BigInt(passGas);
  const short = () => [...balances.values()].some((balance) => balance < needed() || balance === 0n);

  const loop = startLoop("reading balances", log, async () => {
    if (short() || Date.now() - price.readMs > PRICE_EVERY_MS) {
      price = { wei: await rpc.call("eth_gasPrice", [], decodeBigInt), readMs: Date.now() };
    }
    for (const address of addresses) balances.set(address, await getBalance(rpc, address));
    return short() ? WHILE_SHORT_MS : EVERY_MS;
  });
  return {
    balanceOf: (address: string) => balances.get(address),
    needed,
    gasPrice: () => price.wei,
    stop: () => loop.stop(),
  };
}
