import type { Pulse } from "../chain/kind.js";
import { getHead } from "../chain/reads.js";
import { type Head, RpcError } from "../chain/types.js";
import { messageOf } from "../errors.js";
import { type Running, startLoop } from "../loop.js";
import { awaitsChain } from "../store/admission.js";
import type { Checkpoint } from "../store/checkpoints.js";
import { type WatcherNote, writeNote } from "../store/notes.js";
import { loadCursor, type WatchContext } from "./cursor.js";
import { gapsOf } from "./gaps.js";
import { createPace } from "./pace.js";
import { createScanner, type ScanSettings } from "./scan.js";
import { countMissing } from "./tally.js";

export interface WatchSettings extends ScanSettings {
  blockTimeMs: number;
  dev: boolean;
  pollInterval: number | undefined;
}

/** Counters show neither a reorg nor others' settlements, so the logs are read this often in any case. */
const SCAN_EVERY = { blocks: 12, leastMs: 8000 };
/** Or after this many polls, for an operator who polls fast in order to know soon. */
const SCAN_EVERY_POLLS = 30;
/** A provider that shows no new block for this long may be stuck, so the next is tried. */
const STUCK_AFTER = { blocks: 5, leastMs: 10_000 };
const NOTE_EVERY_MS = 2000;

/** Turns logs into requests in the store. While nothing happens, a pass is one call. */
export function startWatcher(context: WatchContext, pulse: Pulse, settings: WatchSettings): Running {
  const { db, rpc, log } = context;
  const pace = createPace(settings);
  const lasting = ({ blocks, leastMs }: typeof SCAN_EVERY) => Math.max(leastMs, blocks * pace.blockTimeMs());
  const note: WatcherNote = {
    reachedMs: Date.now(),
    caughtUpMs: 0,
    head: 0,
    cursor: 0,
    chainTime: 0,
    blockTimeMs: settings.blockTimeMs,
    missing: 0,
    missingSinceMs: null,
    failure: null,
  };
  let scanner: ReturnType<typeof createScanner> | undefined;
  let announced: Head | undefined;
  let bindings: number | undefined;
  let expectMore = false;
  let scanDueMs = 0;
  let notedMs = 0;
  let distrustedMs = 0;

  function reached(time: number): void {
    pace.observe(time);
    [note.reachedMs, note.chainTime, note.blockTimeMs] = [Date.now(), time, pace.blockTimeMs()];
    if (Math.min(pace.quietMs(), Date.now() - distrustedMs) < lasting(STUCK_AFTER)) return;
    distrustedMs = Date.now();
    rpc.distrust("it shows no new blocks");
  }

  async function anythingNew({ tallies }: Checkpoint): Promise<boolean> {
    const now = await pulse();
    reached(now.time);
    const bound = bindings !== (bindings = now.bindings);
    return bound || Object.entries(now.requests).some(([address, count]) => count !== tallies[address]?.last);
  }

  async function start() {
    const cursor = await loadCursor(context, settings.firstBlock);
    const { number } = await getHead(rpc);
    if (number > 1) pace.observe((await getHead(rpc, number - 1)).timestamp);
    return createScanner(context, settings, cursor);
  }

  async function look(): Promise<void> {
    scanner ??= await start();
    if (
      Date.now() >= scanDueMs ||
      (await awaitsChain(db, [...context.kinds.keys()])) ||
      (await anythingNew(scanner.cursor()))
    ) {
      const pushed = announced && announced.number > scanner.cursor().blockNumber ? announced : undefined;
      announced = undefined;
      // Set first, so that a nudge or a failure during the scan brings another.
      scanDueMs = Date.now() + Math.min(lasting(SCAN_EVERY), SCAN_EVERY_POLLS * (settings.pollInterval ?? Infinity));
      const head = pushed ?? (await getHead(rpc));
      reached(head.timestamp);
      const before = scanner.cursor().blockNumber;
      const { caughtUp, againInMs, eventful } = await scanner.scan(head);
      scanDueMs = Math.min(scanDueMs, Date.now() + againInMs);
      if (scanner.cursor().blockNumber !== before) expectMore = eventful;
      const missing = countMissing(gapsOf(context, scanner.cursor()));
      [note.head, note.cursor, note.missing] = [head.number, scanner.cursor().blockNumber, missing];
      note.missingSinceMs = missing > 0 ? (note.missingSinceMs ?? Date.now()) : null;
      if (!caughtUp) return;
    }
    if (note.caughtUpMs === 0) notedMs = 0;
    note.caughtUpMs = Date.now();
  }

  async function tell(failure: string | null): Promise<void> {
    if (failure === note.failure && Date.now() - notedMs < NOTE_EVERY_MS) return;
    await writeNote(db, "watcher", { ...note, failure });
    [note.failure, notedMs] = [failure, Date.now()];
  }

  const loop = startLoop("the watcher", log, async () => {
    try {
      await look();
    } catch (error) {
      // The store may have committed what the scanner believes failed, so the cursor is read from it again.
      if (!(error instanceof RpcError)) scanner = undefined;
      scanDueMs = 0;
      await tell(messageOf(error));
      throw error;
    }
    await tell(null);
    const pushedMs = Math.min(Math.max(2 * pace.blockTimeMs(), 2000), 15_000);
    const pollMs = rpc.announcesHeads ? pushedMs : (settings.pollInterval ?? pace.pollMs());
    return Math.min(pollMs, scanDueMs - Date.now());
  });

  const stopListening = [
    rpc.onHead((head) => {
      announced = head;
      if (expectMore) scanDueMs = 0;
      loop.wake();
    }),
    db.onWake("watch", () => {
      scanDueMs = 0;
      loop.wake();
    }),
  ];
  return {
    stop() {
      for (const stop of stopListening) stop();
      return loop.stop();
    },
  };
}
