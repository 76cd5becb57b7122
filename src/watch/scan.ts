import type { Head } from "../chain/types.js";
import { recallOverdue, releaseUnsettled } from "../store/admission.js";
import type { Checkpoint } from "../store/checkpoints.js";
import { createAdmitter } from "./admit.js";
import { goBack, isOnChain, type WatchContext } from "./cursor.js";
import { createGapFiller } from "./gaps.js";
import { createReading, Overcounted } from "./reading.js";

export interface ScanSettings {
  confirmations: number;
  finalityBlocks: number;
  maxLogRange: number;
  firstBlock: number | undefined;
}

export interface Scanned {
  /** All of the chain up to the head has been read. */
  caughtUp: boolean;
  /** There were logs, so more are likely. */
  eventful: boolean;
  /** How soon another scan has work even without a new block. */
  againInMs: number;
}

/** A head that steps back is nearly always a provider that lags. Only after this long is it a shorter chain. */
const SHORTER_CHAIN_AFTER_MS = 15_000;
const RECALL_EVERY_MS = 5000;

/** Brings the store a step nearer to a head. It holds the cursor, which only the store's commits move. */
export function createScanner(context: WatchContext, settings: ScanSettings, start: Checkpoint) {
  const { db, rpc } = context;
  const reading = createReading(context, { maxRange: settings.maxLogRange, firstBlock: settings.firstBlock });
  const gaps = createGapFiller(context, reading);
  const admitSome = createAdmitter(context, settings.confirmations);
  let cursor = start;
  let behindSinceMs: number | undefined;
  let recalledMs = 0;

  function mayFollow(head: Head): boolean {
    if (head.number >= cursor.blockNumber) {
      behindSinceMs = undefined;
      return true;
    }
    const waitedMs = Date.now() - (behindSinceMs ??= Date.now());
    if (waitedMs > 2000) rpc.distrust("its head is behind blocks that were read before");
    return waitedMs > SHORTER_CHAIN_AFTER_MS && cursor.blockNumber - head.number <= settings.finalityBlocks;
  }

  async function readForward(head: Head): Promise<number> {
    if (!(await isOnChain(rpc, cursor, head))) cursor = await goBack(context, head, () => true);
    if (cursor.blockNumber === head.number) return 0;
    try {
      const read = await reading.forward(cursor, head);
      cursor = read.cursor;
      return read.logs;
    } catch (error) {
      if (!(error instanceof Overcounted)) throw error;
      const fits = ({ tallies }: Checkpoint) =>
        Object.entries(error.counts).every(([at, count]) => (tallies[at]?.last ?? 0) <= count);
      rpc.distrust(error.message);
      if (!fits(cursor)) cursor = await goBack(context, head, fits);
      throw error;
    }
  }

  async function scan(head: Head): Promise<Scanned> {
    if (!mayFollow(head)) return { caughtUp: false, eventful: false, againInMs: 500 };
    const eventful = (await readForward(head)) > 0;
    if (cursor.blockNumber < head.number) return { caughtUp: false, eventful, againInMs: 0 };
    cursor = await gaps.step(cursor, head);

    await releaseUnsettled(db, head.number, head.number - settings.finalityBlocks);
    if (Date.now() - recalledMs > RECALL_EVERY_MS) {
      await recallOverdue(db, head.timestamp);
      recalledMs = Date.now();
    }
    const { more, orphan } = await admitSome(head);
    if (orphan !== undefined) {
      rpc.distrust("it gave logs of a block that is not on the chain");
      cursor = await goBack(context, head, ({ blockNumber }) => blockNumber < orphan);
      return { caughtUp: false, eventful, againInMs: 200 };
    }
    return { caughtUp: true, eventful, againInMs: more ? 0 : gaps.waitMs(cursor) };
  }

  return { scan, cursor: () => cursor };
}
