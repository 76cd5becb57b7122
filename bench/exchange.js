import { setTimeout as sleep } from "node:timers/promises";
import { medians } from "./report.js";

const PAUSE_MS = 50;

/**
 * Makes requests one at a time with `ask`, on a chain that mines a block for each transaction, so that the next block
 * holds the result. `isResult` must accept one of that block's logs. The first request only warms up.
 */
export async function exchanges(view, count, ask, isResult) {
  const runs = [];
  while (runs.length <= count) {
    const block = (await view.head()) + 1;
    await ask();
    const delayMs = (await view.minedAt(block + 1)) - (await view.minedAt(block));
    const [[request], [result]] = await Promise.all([view.receipts(block), view.receipts(block + 1)]);
    if (!result.logs.some(isResult)) throw new Error(`this is not the expected result: ${JSON.stringify(result.logs)}`);
    runs.push({ requestGas: Number(request.gasUsed), resultGas: Number(result.gasUsed), delayMs });
    await sleep(PAUSE_MS);
  }
  return medians(runs.slice(1));
}

/** Makes the call `{ to, data }` from a new account each time. */
export const asNewcomer = (chain, call) => async () =>
  (await chain.wallet()).sendTransaction({ ...call, gasLimit: 1_000_000 });
