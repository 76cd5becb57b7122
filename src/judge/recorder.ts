import { type Loop, startLoop } from "../loop.js";
import type { Log } from "../log.js";
import type { Database } from "../store/database.js";
import { type Judgement, saveJudgements } from "../store/verdicts.js";

/** A lone verdict is committed at once. Those that follow within this time share a commit, and its wait for the disk. */
const GROUP_MS = 15;
/** A group of this many means a backlog, in which fewer commits matter more than a prompt one. */
const CROWD = { judgements: 8, groupMs: 100 };

/** Stores judgements. One that cannot be stored is kept until it can, since a verdict is made only once. */
export function startRecorder(db: Database, log: Log) {
  let waiting: { judgement: Judgement; saved: () => void }[] = [];
  let nextCommitMs = 0;

  const loop: Loop = startLoop("storing verdicts", log, async () => {
    if (waiting.length === 0) return Infinity;
    const restMs = nextCommitMs - performance.now();
    if (restMs > 0) return restMs;
    const group = [...waiting];
    await saveJudgements(
      db,
      group.map(({ judgement }) => judgement),
    );
    nextCommitMs = performance.now() + (group.length >= CROWD.judgements ? CROWD.groupMs : GROUP_MS);
    waiting = waiting.slice(group.length);
    for (const { saved } of group) saved();
    return waiting.length > 0 ? GROUP_MS : Infinity;
  });

  return {
    record: (judgement: Judgement, last = false) =>
      new Promise<void>((saved) => {
        const endsCrowd = last && waiting.length >= CROWD.judgements;
        if (endsCrowd) nextCommitMs = 0;
        if (waiting.push({ judgement, saved }) === 1 || endsCrowd) loop.wake();
      }),
    stop: () => loop.stop(),
  };
}
