import { backoff } from "../backoff.js";
import { getHead } from "../chain/reads.js";
import type { RpcErrorKind } from "../chain/types.js";
import { type Attempt, discardBatch, type InFlight, releaseRequests, saveAttempt } from "../store/batches.js";
import type { SenderNote } from "../store/notes.js";
import type { SendContext } from "./context.js";
import { ceilingNearMarket, isBelowMarket, replacementFees } from "./fees.js";
import { broadcast, type Call, estimateLimit, feesOf, lastOf, signCall } from "./transactions.js";

/** How a batch's last broadcast went. A restart forgets it, and starts by sending the same bytes again. */
interface Flight {
  dueMs: number;
  refusal: RpcErrorKind | undefined;
  refusals: number;
  /** The head when it was last found waiting. */
  head: number | undefined;
  atCeiling: boolean;
}

const PLAIN_TRANSFER_GAS = 21_000;
const UNDERPRICED: (RpcErrorKind | undefined)[] = ["underpriced", "replacement-underpriced"];
/** So many refusals in a row take some ten seconds. */
const LASTING_REFUSALS = 8;

/** A call that only spends a nonce, so that those after it can be mined. */
export async function filler({ rpc, key, settings }: SendContext): Promise<Call> {
  const call = { recipient: key.address, data: "0x", gas: PLAIN_TRANSFER_GAS };
  return { ...call, gas: (settings.estimateGas && (await estimateLimit(rpc, key.address, call))) || call.gas };
}

/** Keeps stored transactions in providers' pools, at a price that gets them mined. */
export function createPusher(context: SendContext) {
  const { db, rpc, key, market, settings, log, metrics } = context;
  const flights = new Map<number, Flight>();

  async function send(attempt: Attempt, more: Partial<Flight> = {}): Promise<void> {
    const before = flights.get(attempt.batchId);
    const refused = await broadcast(rpc, attempt);
    const refusals = refused ? (before?.refusals ?? 0) + 1 : 0;
    const dueMs = Date.now() + (refused ? backoff(refusals, 100, 3000) : settings.repriceAfterMs);
    flights.set(attempt.batchId, {
      head: before?.head,
      atCeiling: false,
      ...more,
      dueMs,
      refusal: refused?.kind,
      refusals,
    });
    if (refused && refused.kind !== before?.refusal && refused.kind !== "nonce-too-low") {
      log.warn(
        { transaction: attempt.hash, kind: refused.kind, error: refused.message },
        "a transaction was not taken",
      );
    }
  }

  /** The call to make instead, when the provider has said that these bytes can never be mined. */
  async function rebuild(batch: InFlight, refusal: RpcErrorKind | undefined): Promise<Call | undefined> {
    const gas = Math.min(batch.gas * 2, settings.maxTransactionGas);
    if (refusal === "gas-too-low" && gas > batch.gas) return { recipient: batch.recipient, data: batch.data, gas };
    // Its results come round again in smaller batches.
    return refusal === "too-large" && batch.data !== "0x" ? filler(context) : undefined;
  }

  async function push(batch: InFlight, flight: Flight, blocked: boolean, first: boolean): Promise<void> {
    const last = lastOf(batch);
    // No pool holds it, so its nonce can go to the next batch, and no gas is spent on a filler.
    if (flight.refusal === "too-large" && last.attempt === 1 && batch.data !== "0x") {
      flights.delete(batch.id);
      return discardBatch(db, batch);
    }
    if (flight.refusal === "insufficient-funds" && settings.severalKeys) await releaseRequests(db, batch);
    const rebuilt = await rebuild(batch, flight.refusal);
    const underpriced = UNDERPRICED.includes(flight.refusal);
    // An outage, an empty wallet or an earlier nonce that is stuck: a higher price would mend none of them.
    if (!rebuilt && !underpriced && (flight.refusal !== undefined || blocked)) return send(last);

    const [now, { number: head }] = await Promise.all([market({ fresh: true }), getHead(rpc)]);
    const outbid = underpriced || isBelowMarket(feesOf(last), now);
    // While the chain makes no blocks, waiting is no sign of a low price.
    const passedOver = flight.head !== undefined && head > flight.head;
    if (first && passedOver && !outbid && !rebuilt) rpc.distrust("a transaction that it took is not being mined");
    const ceiling = outbid || rebuilt ? settings.maxFee : ceilingNearMarket(now, settings.maxFee);
    const fees = replacementFees(feesOf(last), now, ceiling);
    if (!rebuilt && !(fees && (outbid || passedOver))) return send(last, { head, atCeiling: outbid });

    const call = rebuilt ?? { recipient: batch.recipient, data: batch.data, gas: batch.gas };
    const signed = await signCall(key, settings, call, batch.nonce, fees ?? feesOf(last));
    const attempt = { ...signed, batchId: batch.id, attempt: last.attempt + 1 };
    if (!(await saveAttempt(db, attempt, call))) return;
    metrics.transactions.inc({ event: "replaced" });
    log.info({ transaction: attempt.hash, nonce: batch.nonce, maxFeeWei: attempt.cap }, "replaced a transaction");
    return send(attempt, { head });
  }

  return {
    send,

    /** Sends again, or replaces, those whose time has come. `nonce` is the key's mined count. */
    async pushAll(flying: InFlight[], nonce: number): Promise<void> {
      const waiting = flying.filter((batch) => batch.nonce >= nonce);
      for (const id of flights.keys()) if (!waiting.some((batch) => batch.id === id)) flights.delete(id);
      let blocked = waiting[0]?.nonce !== nonce;
      for (const batch of waiting) {
        const flight = flights.get(batch.id);
        if (!flight) await send(lastOf(batch));
        else if (Date.now() >= flight.dueMs) await push(batch, flight, blocked, batch.nonce === nonce);
        const after = flights.get(batch.id);
        blocked ||= after?.refusal !== undefined || after?.atCeiling === true;
      }
    },

    dueMs: () => Math.min(...[...flights.values()].map(({ dueMs }) => dueMs)),

    problem(): SenderNote["problem"] {
      const all = [...flights.values()];
      if (all.some(({ refusal }) => refusal === "insufficient-funds")) return "funds";
      if (all.some(({ atCeiling }) => atCeiling)) return "fee-cap";
      const refused = ({ refusal, refusals }: Flight) => refusals >= LASTING_REFUSALS && refusal !== "nonce-too-low";
      return all.some(refused) ? "refused" : null;
    },
  };
}
