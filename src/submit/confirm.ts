import { getHead, getNonce } from "../chain/reads.js";
import { type InFlight, markMined, markUnmined } from "../store/batches.js";
import type { SendContext } from "./context.js";
import { findReceipt } from "./transactions.js";

/** Finds out which batches were mined. Only the mined count is asked for: some nodes get the pending one wrong. */
export function createConfirmer({ db, rpc, key, settings, log, metrics }: SendContext, onRevert: () => void) {
  /** When each batch's nonce was first seen spent with no receipt of ours. */
  const spentMs = new Map<number, number>();

  async function conclude(batch: InFlight): Promise<void> {
    const receipt = await findReceipt(rpc, batch);
    if (receipt) {
      const { transactionHash: transaction, gasUsed, succeeded } = receipt;
      await markMined(db, batch, receipt.blockNumber, gasUsed);
      metrics.transactions.inc({ event: succeeded ? "mined" : "reverted" });
      metrics.gasUsed.inc(gasUsed);
      metrics.spentWei.inc(Number(receipt.cost));
      if (!succeeded) onRevert();
      log[succeeded ? "debug" : "error"]({ transaction, gasUsed }, succeeded ? "mined" : "a transaction reverted");
    } else {
      // Receipts lag behind nonces. Even if it proves to be ours after all, only open requests are sent again.
      if (!spentMs.has(batch.id)) spentMs.set(batch.id, Date.now());
      if (Date.now() - (spentMs.get(batch.id) ?? 0) < Math.max(3 * settings.blockTimeMs, 3000)) return;
      await markMined(db, batch, (await getHead(rpc)).number);
      metrics.transactions.inc({ event: "displaced" });
      log.warn({ sender: key.address, nonce: batch.nonce }, "this nonce is spent, and there is no receipt of ours");
    }
    spentMs.delete(batch.id);
  }

  /** Gives the key's mined count. */
  return async function confirm(flying: InFlight[]): Promise<number> {
    const nonce = await getNonce(rpc, key.address);
    await markUnmined(db, key.address, nonce);
    for (const batch of flying) {
      if (batch.nonce < nonce) await conclude(batch);
      else spentMs.delete(batch.id);
    }
    return nonce;
  };
}
