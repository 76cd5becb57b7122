import { hasBudgets, reasonToHold, type Terms } from "../budget.js";
import { type Oracle, oracleInterface } from "../chain/oracle.js";
import { callAt } from "../chain/reads.js";
import { type Rpc, RpcError } from "../chain/types.js";
import { OUTCOME_CODES } from "../chain/validations.js";
import { numberAt } from "../chain/words.js";
import type { Log } from "../log.js";
import { type Running, startLoop } from "../loop.js";
import type { Database } from "../store/database.js";
import { listUndelivered, saveDeliveryAttempt, type Undelivered } from "../store/deliveries.js";
import { spentToday } from "../store/spending.js";

interface Dependencies {
  db: Database;
  rpc: Rpc;
  oracle: Oracle;
  terms: Terms;
  log: Log;
}

/** The waits triple from 9 s, so the last try is some three days after the first. */
const TRIES = 11;
const waitAfter = (tries: number) => 3000 * 3 ** tries;
/** A callback that tries out well and then reverts costs gas, so the next try is no sooner than this. */
const AFTER_SENDING_MS = 60_000;
/** A callback that needs more than this many allowances is left to its claimer, who can call `deliver`. */
const ALLOWANCES = 4;
const IDLE_MS = 60_000;

/** Tries again to deliver passes whose callback failed. It sends only what a call shows would now work. */
export function startDeliveries({ db, rpc, oracle, terms, log }: Dependencies): Running {
  const gas = Math.min(oracle.callbackGas * ALLOWANCES + 100_000, 8_000_000);

  async function retry({ id, requestId, lane, validationId, claimer, deliveryAttempts }: Undelivered): Promise<void> {
    if (reasonToHold(terms, hasBudgets(terms) ? await spentToday(db) : {}, lane)) {
      return saveDeliveryAttempt(db, id, { dueMs: Date.now() + 10 * IDLE_MS });
    }
    if (deliveryAttempts >= TRIES) return saveDeliveryAttempt(db, id, { delivery: "abandoned" });
    const tried = { deliveryAttempts: deliveryAttempts + 1, dueMs: Date.now() + waitAfter(deliveryAttempts + 1) };
    const data = oracleInterface.encodeFunctionData("deliver", [validationId, claimer]);
    try {
      await callAt(rpc, { to: oracle.address, data, gas }, "latest");
    } catch (error) {
      if (!(error instanceof RpcError && error.kind === "revert")) throw error;
      const reverted = error.data && error.data.length >= 10 ? oracleInterface.parseError(error.data) : null;
      // Someone has delivered it, and the log was left out. The contract also says so of a pass that a reorg undid.
      if (
        reverted?.name === "NothingToDeliver" &&
        numberAt(await oracle.read("getRequest", [validationId, claimer]), 0) === OUTCOME_CODES.pass
      ) {
        return saveDeliveryAttempt(db, id, { delivery: "delivered" });
      }
      const why = reverted?.name === "CallbackReverted" ? { deliveryFailure: reverted.args[0] as string } : {};
      return saveDeliveryAttempt(db, id, { ...tried, ...why });
    }
    log.info({ requestId }, "delivers a pass again");
    const change = { ...tried, dueMs: Math.max(tried.dueMs, Date.now() + AFTER_SENDING_MS) };
    return saveDeliveryAttempt(db, id, change, { recipient: oracle.address, data, gas, charges: { [lane]: gas } });
  }

  const loop = startLoop("delivering passes", log, async () => {
    const [first] = await listUndelivered(db, 1);
    const waitMs = (first?.dueMs ?? Infinity) - Date.now();
    if (!first || waitMs > 0) return Math.min(waitMs, IDLE_MS);
    await retry(first);
    // At most ten calls a second, however many passes a full challenge has refused.
    return 100;
  });
  const stopListening = db.onWake("ended", loop.wake);
  return { stop: () => (stopListening(), loop.stop()) };
}
