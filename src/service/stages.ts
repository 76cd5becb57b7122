import { setTimeout as sleep } from "node:timers/promises";
import { startAttester } from "../attest/attester.js";
import type { Gather } from "../attest/gather.js";
import type { SignerSet } from "../attest/signers.js";
import { startJudge } from "../judge/judge.js";
import type { Scheduler } from "../judge/scheduler.js";
import { type Running, startLoop, together } from "../loop.js";
import { discardBatch, firstSigned, listOrphans } from "../store/batches.js";
import type { Database } from "../store/database.js";
import { prune } from "../store/prune.js";
import { listJudged } from "../store/results.js";
import type { SendSettings } from "../submit/context.js";
import { startDeliveries } from "../submit/deliveries.js";
import { startSender } from "../submit/sender.js";
import { startWatcher } from "../watch/watcher.js";
import type { Served } from "./kinds.js";
import type { Parts } from "./parts.js";

type Dependencies = Parts & Served & { signerSet: SignerSet; gather: Gather; scheduler: Scheduler };

const TIDY_EVERY_MS = 600_000;
/** How long, once judging has stopped, the last verdicts are given to go out. */
const FLUSH_MS = 1500;

function startTidying(db: Database, { settings, keys, log }: Parts): Running {
  const senders = keys.senders.map(({ address }) => address);
  return startLoop("tidying the store", log, async () => {
    // No one can reprice what a former key sent, so its results go out again with a present one.
    for (const batch of await listOrphans(db, senders)) await discardBatch(db, batch);
    return (await prune(db, Date.now() - settings.keepFor)) ? 50 : TIDY_EVERY_MS;
  });
}

function startSending({ db, rpc, settings, chain, market, head, oracle, keys, log, metrics }: Parts): Running {
  const sending: SendSettings = {
    chainId: oracle.chainId,
    dynamicFees: head.baseFee !== undefined,
    blockTimeMs: chain.blockTimeMs,
    maxFee: settings.maxFeeGwei,
    repriceAfterMs: settings.repriceAfter ?? Math.max(3 * chain.blockTimeMs, 3000),
    maxInFlight: settings.maxInFlight,
    severalKeys: keys.senders.length > 1,
    estimateGas: chain.estimateGas,
    maxTransactionGas: Math.min(chain.maxTransactionGas, head.gasLimit),
  };
  const senders = keys.senders.map((key) =>
    db.hold(`send:${key.address}`, (db) => startSender({ db, rpc, key, market, settings: sending, log, metrics })),
  );
  return together(...senders);
}

/** Starts watch, judge, attest and submit. Stopping goes in the same order, so that what was judged still goes out. */
export function startStages(parts: Dependencies): Running {
  const { db, settings, chain, head, keys, kinds } = parts;
  const watching = {
    ...settings,
    blockTimeMs: chain.blockTimeMs,
    dev: chain.dev,
    confirmations: chain.confirmations,
    finalityBlocks: chain.finalityBlocks,
  };
  const batching = {
    senders: keys.senders.map(({ address }) => address),
    maxInFlight: settings.maxInFlight,
    maxBatchGas: Math.min(settings.maxBatchGas, chain.maxTransactionGas, Math.floor(head.gasLimit * 0.9)),
  };

  const watch = db.hold("watch", (db) =>
    together(startWatcher({ ...parts, db }, parts.pulse, watching), startTidying(db, parts)),
  );
  const judge = startJudge({ ...parts, retryForMs: settings.retryFor });
  const attest = db.hold("attest", (db) =>
    together(startAttester({ ...parts, ...batching, db }), startDeliveries({ ...parts, db })),
  );
  const submit = startSending(parts);

  const unsent = async () =>
    (await listJudged(db, [...kinds.keys()], 1)).length > 0 || (await firstSigned(db)) !== undefined;
  return {
    async stop() {
      const stopped = watch.stop();
      await judge.stop();
      const endMs = Date.now() + FLUSH_MS;
      while (Date.now() < endMs && (await unsent().catch(() => false))) await sleep(25);
      await Promise.all([stopped, attest.stop(), submit.stop()]);
    },
  };
}
