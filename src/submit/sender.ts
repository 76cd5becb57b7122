import { getNonce } from "../chain/reads.js";
import { type Running, startLoop } from "../loop.js";
import { notingFailures } from "../monitor/failing.js";
import * as batches from "../store/batches.js";
import { type SenderNote, writeNote } from "../store/notes.js";
import { createConfirmer } from "./confirm.js";
import type { SendContext } from "./context.js";
import { firstFees } from "./fees.js";
import { createPusher, filler } from "./push.js";
import { estimateLimit, signCall } from "./transactions.js";

/** After this long, someone else may well have used the key, and asking is cheaper than finding out. */
const NONCE_FRESH_MS = 10_000;
const IDLE_MS = 10_000;

/** Takes signed batches to mined transactions, with one key. A transaction is stored before it is sent. */
export function startSender(context: SendContext): Running {
  const { db, rpc, key, market, settings, log, metrics } = context;
  const pusher = createPusher(context);
  // After a start, a revert or a change of signers, stored signatures may be stale, so the next batch is tried out first.
  let wary = true;
  const confirm = createConfirmer(context, () => {
    wary = true;
    db.wake("signers");
  });
  let mined = { nonce: 0, readMs: 0 };
  let sentMs = 0;
  let holeSinceMs: number | undefined;
  let noted: SenderNote["problem"] | undefined;

  async function nextNonce(): Promise<number> {
    const afterOurs = ((await batches.highestNonce(db, key.address)) ?? -1) + 1;
    // A count that no batch of ours accounts for may be from before a reorg.
    if (Date.now() - mined.readMs > NONCE_FRESH_MS || mined.nonce > afterOurs) {
      mined = { nonce: await getNonce(rpc, key.address), readMs: Date.now() };
    }
    return Math.max(mined.nonce, afterOurs);
  }

  /** Sends the next signed batch, and tells whether there was one. */
  async function launch(): Promise<boolean> {
    const batch = await batches.firstSigned(db);
    if (!batch) return false;
    const limit = wary || settings.estimateGas ? estimateLimit(rpc, key.address, batch) : batch.gas;
    const [gas, now, nonce] = await Promise.all([limit, market(), nextNonce()]);
    if (gas === undefined) {
      log.error({ recipient: batch.recipient }, "a batch would revert, so it is not sent");
      db.wake("signers");
      await batches.discardBatch(db, batch);
      return true;
    }
    wary = false;
    const signed = await signCall(key, settings, { ...batch, gas }, nonce, firstFees(now, settings.maxFee));
    const attempt = { ...signed, batchId: batch.id, attempt: 1 };
    if (!(await batches.saveFirstAttempt(db, { sender: key.address, nonce, gas }, attempt))) return true;
    await pusher.send(attempt);
    sentMs = Date.now();
    metrics.transactions.inc({ event: "sent" });
    log.debug({ transaction: attempt.hash, nonce }, "sent");
    return true;
  }

  /** Spends a nonce that none of our batches holds, where those after it would wait for ever. */
  async function fillHole(flying: batches.InFlight[], nonce: number): Promise<void> {
    const hole = (flying[0]?.nonce ?? nonce) > nonce;
    holeSinceMs = hole ? (holeSinceMs ?? Date.now()) : undefined;
    if (holeSinceMs === undefined || Date.now() - holeSinceMs < settings.repriceAfterMs) return;
    const [call, now] = await Promise.all([filler(context), market()]);
    const signed = await signCall(key, settings, call, nonce, firstFees(now, settings.maxFee));
    await batches.saveFiller(db, key.address, nonce, call.gas, { ...signed, attempt: 1 });
    log.warn({ sender: key.address, nonce }, "filled a gap in the nonces");
  }

  async function pass(): Promise<number> {
    let flying = await batches.listInFlight(db, key.address);
    const mayLaunch = () => flying.length < settings.maxInFlight && pusher.problem() === null;
    if (mayLaunch() && (await launch())) return 0;
    // A block that came and went between two of the watcher's looks shows only in the nonce.
    const doubts = async () =>
      Date.now() - mined.readMs >= IDLE_MS && (await batches.hasUnseenResults(db, key.address));
    if (flying.length > 0 || (await doubts())) {
      mined = { nonce: await confirm(flying), readMs: Date.now() };
      flying = await batches.listInFlight(db, key.address);
      await fillHole(flying, mined.nonce);
    }
    await pusher.pushAll(flying, mined.nonce);

    const problem = pusher.problem();
    if (problem !== noted) await writeNote(db, `sender:${key.address}`, { problem });
    noted = problem;
    if (mayLaunch() && (await batches.firstSigned(db))) return 0;
    if (flying.length === 0) return IDLE_MS;
    // Soon after sending, for a chain that mines at once; then twice a block.
    const pollMs = Math.min(Math.max(2 * (Date.now() - sentMs), 20), Math.max(settings.blockTimeMs / 2, 250));
    return Math.min(pollMs, pusher.dueMs() - Date.now());
  }

  const loop = startLoop(`sending from ${key.address}`, log, notingFailures(db, key.address, pass));
  const stopListening = [db.onWake("submit", loop.wake), db.onWake("signers", () => (wary = true))];
  return {
    stop() {
      for (const stop of stopListening) stop();
      return loop.stop();
    },
  };
}
