import { hasBudgets, type Terms } from "../budget.js";
import type { KindName, Kinds, RequestKind } from "../chain/kind.js";
import type { Signers } from "../chain/oracle.js";
import type { Log } from "../log.js";
import { type Running, startLoop } from "../loop.js";
import { notingFailures } from "../monitor/failing.js";
import { countUnmined } from "../store/batches.js";
import type { Database } from "../store/database.js";
import { areDue, type JudgedRequest, listJudged, nextResultDue, saveSignedBatch, setAside } from "../store/results.js";
import { spentToday } from "../store/spending.js";
import { listLanes } from "../store/verdicts.js";
import type { Gather } from "./gather.js";
import { baseGas, chargesOf, gasOf, pack } from "./pack.js";
import type { SignerSet } from "./signers.js";

interface Dependencies {
  db: Database;
  kinds: Kinds;
  signerSet: SignerSet;
  gather: Gather;
  /** The addresses of our keys that pay gas. */
  senders: string[];
  terms: Terms;
  maxInFlight: number;
  maxBatchGas: number;
  log: Log;
}

const MOST_RESULTS = 500;
/** While more verdicts are coming, a batch that is not full waits this long after the last, so that it grows. */
const LINGER_MS = 250;
const IDLE_MS = 10_000;
const OFFER_AGAIN_MS = 3000;

const idsOf = (requests: JudgedRequest[]) => requests.map(({ id }) => id);

/** Turns verdicts into signed batches, no faster than they can be sent: what has to wait makes the next one fuller. */
export function startAttester(dependencies: Dependencies): Running {
  const { db, kinds, signerSet, gather, senders, terms, maxInFlight, maxBatchGas, log } = dependencies;
  let batchedMs = 0;
  /** The last batch left behind results that it could not take, so the next need not linger. */
  let behind = false;
  let lastKind: KindName | undefined;

  async function lingerMs(): Promise<number> {
    const left = batchedMs + LINGER_MS - Date.now();
    const growing = left > 0 && (await listLanes(db, "judging")).some(({ dueMs }) => dueMs <= Date.now());
    return growing && !(await areDue(db, MOST_RESULTS)) ? left : 0;
  }

  async function sign(kind: RequestKind, requests: JudgedRequest[], signers: Signers): Promise<void> {
    const { signed, signatures, postponed } = await gather(kind, requests, signers);
    for (const { requests, dueMs } of postponed) await setAside(db, idsOf(requests), { dueMs });
    if (signed.length === 0) return;
    const gas = signed.reduce((sum, request) => sum + gasOf(kind, request), baseGas(signatures.length));
    const data = kind.encodeSubmit(signed, signatures);
    await saveSignedBatch(db, { recipient: kind.address, data, gas, charges: chargesOf(kind, signed) }, signed);
  }

  async function pass(): Promise<number> {
    const waitMs = behind ? 0 : await lingerMs();
    if (waitMs > 0) return waitMs;
    if ((await countUnmined(db, senders)) >= maxInFlight * senders.length) return IDLE_MS;

    const due = await listJudged(db, [...kinds.keys()], MOST_RESULTS);
    // A batch is of one kind, so kinds take turns too.
    const first = due.find((request) => request.kind !== lastKind) ?? due[0];
    const kind = first && kinds.get((lastKind = first.kind));
    behind = false;
    if (!kind) return Math.min(IDLE_MS, Math.max(10, (await nextResultDue(db)) - Date.now()));

    if (signerSet.problem()) return IDLE_MS;
    const waiting = (await kind.mustWait?.(due.filter((request) => request.kind === kind.name))) ?? [];
    if (waiting.length > 0) {
      await setAside(db, idsOf(waiting), { dueMs: Date.now() + OFFER_AGAIN_MS });
      return 0;
    }
    const signers = signerSet.current();
    const spent = hasBudgets(terms) ? await spentToday(db) : {};
    const { taken, held, full } = pack(kind, due, maxBatchGas - baseGas(signers.threshold), terms, spent);
    await setAside(db, idsOf(held), { state: "held" });
    if (taken.length > 0) await sign(kind, taken, signers);
    batchedMs = Date.now();
    behind = full || due.some((request) => request.kind !== kind.name);
    return 0;
  }

  const loop = startLoop("the attester", log, notingFailures(db, "attest", pass));
  const stopListening = db.onWake("attest", loop.wake);
  return {
    stop() {
      stopListening();
      return loop.stop();
    },
  };
}
