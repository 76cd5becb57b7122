import { hasBudgets, reasonToHold, type Terms } from "../budget.js";
import { type Oracle, oracleInterface } from "../chain/oracle.js";
import { callAt } from "../chain/reads.js";
import { type Rpc, RpcError } from "../chain/types.js";
import { OUTCOME_CODES } from "../chain/validations.js";
import { numberAt } from "../chain/words.js";
import type { Log } from "../log.js";
import { type Running, startLoop } from "../loop.js";
import { isCalling } from "../store/batches.js";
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
/** A callback that tries out well and then reverts costs gas, so a try that is sent counts as several: three at most. */
const TRIES_A_SEND = 4;
const DELIVER = oracleInterface.getFunction("deliver")?.selector ?? "";
const WHILE_SENDING_MS = 500;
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
    const counted = (tries: number) => {
      const all = Math.min(deliveryAttempts + tries, TRIES);
      return { deliveryAttempts: all, dueMs: Date.now() + (all < TRIES ? waitAfter(all) : IDLE_MS) };
    };
    const data = oracleInterface.encodeFunctionData("deliver", [validationId, claimer]);
    try {
      await callAt(rpc, { to: oracle.address, data, gas }, "latest");
    } catch (error) {
      // Any other refusal may be this call's own, and must not keep those behind it waiting.
      if (!(error instanceof RpcError) || ["outage", "rate-limit", "lag"].includes(error.kind)) throw error;
      const reverted = error.data && error.data.length >= 10 ? oracleInterface.parseError(error.data) : null;
      // Someone has delivered it, and the log was left out. The contract also says so of a pass that a reorg undid.
      if (
        reverted?.name === "NothingToDeliver" &&
        numberAt(await oracle.read("getRequest", [validationId, claimer]), 0) === OUTCOME_CODES.pass
      ) {
        return saveDeliveryAttempt(db, id, { delivery: "delivered" });
      }
      const why = reverted?.name === "CallbackReverted" ? { deliveryFailure: reverted.args[0] as string } : {};
      return saveDeliveryAttempt(db, id, { ...counted(1), ...why });
    }
    log.info({ requestId }, "delivers a pass again");
    return saveDeliveryAttempt(db, id, counted(TRIES_A_SEND), {
      recipient: oracle.address,
      data,
      gas,
      charges: { [lane]: gas },
    });
  }

  const loop = startLoop("delivering passes", log, async () => {
    const [first] = await listUndelivered(db, 1);
    const waitMs = (first?.dueMs ?? Infinity) - Date.now();
    if (!first || waitMs > 0) return Math.min(waitMs, IDLE_MS);
    // One at a time: many would crowd out new results, and all but one revert where a single place has come free.
    if (await isCalling(db, DELIVER)) return WHILE_SENDING_MS;
    await retry(first);
    // At most ten calls a second, however many passes a full challenge has refused.
    return 100;
  });
  const stopListening = db.onWake("ended", loop.wake);
  return {
    stop() {
      stopListening();
      return loop.stop();
    },
  };
}
