import type { Log } from "../log.js";
import { type Running, startLoop } from "../loop.js";
import type { Database } from "../store/database.js";
import { type Judgement, listLanes, listToJudge, type RequestToJudge } from "../store/verdicts.js";

/** What a scheduler does with a request that is due. */
export interface Turn {
  /** Never rejects. Gives undefined when the service stopped first. */
  judge(request: RequestToJudge): Promise<Judgement | undefined>;
  /** Resolves once the judgement is stored. `last` says that no other is about to follow. */
  record(judgement: Judgement, last?: boolean): Promise<void>;
}

/** Decides which request is judged when. Its `stop` resolves once every turn under way is recorded. */
export type Scheduler = (turn: Turn) => Running;

export interface Concurrency {
  judgeConcurrency: number;
  judgeConcurrencyPerOrganization: number;
}

interface Lane {
  name: string;
  /** Read ahead from the store. */
  ready: RequestToJudge[];
  readMs: number;
  /** When the store may next have something due. */
  dueMs: number;
  judging: number;
  /** Being judged or recorded, and so still `judging` in the store. */
  taken: Set<number>;
}

/** What was read ahead is read again after this, since a reorg or another signer may have ended it. */
const FRESH_MS = 1000;
const READ_AHEAD = 256;
const LIST_LANES_EVERY_MS = 10_000;

/** Shares one process's turns among lanes, so that no organization's backlog or slow API delays another's. */
export function localScheduler(db: Database, limits: Concurrency, log: Log): Scheduler {
  return (turn) => {
    const lanes = new Map<string, Lane>();
    const turns = new Set<Promise<void>>();
    let listDueMs = 0;
    let waking: NodeJS.Immediate | undefined;
    let stopped = false;

    // A lane with nothing under way may always start one, so many stuck lanes cannot shut it out.
    const hasRoom = (lane: Lane) =>
      lane.judging < limits.judgeConcurrencyPerOrganization &&
      (turns.size < limits.judgeConcurrency || lane.taken.size === 0);

    /** One pass then serves all the turns that end together. */
    function wakeSoon(): void {
      waking ??= setImmediate(() => {
        waking = undefined;
        loop.wake();
      });
    }

    async function run(lane: Lane, request: RequestToJudge): Promise<void> {
      const judgement = await turn.judge(request);
      lane.judging--;
      wakeSoon();
      const last = lane.judging === 0 && (lane.ready.length === 0 || !hasRoom(lane));
      if (judgement) await turn.record(judgement, last);
      lane.taken.delete(request.id);
      // Also after a verdict: a reorg may have sent the request round again meanwhile.
      lane.dueMs = 0;
    }

    function start(lane: Lane, request: RequestToJudge): void {
      lane.judging++;
      lane.taken.add(request.id);
      const running: Promise<void> = run(lane, request).then(() => {
        turns.delete(running);
        wakeSoon();
      });
      turns.add(running);
    }

    async function readAhead(lane: Lane): Promise<void> {
      lane.dueMs = Infinity;
      const rows = await listToJudge(db, lane.name, READ_AHEAD, [...lane.taken]).catch((error: unknown) => {
        lane.dueMs = 0;
        throw error;
      });
      lane.readMs = Date.now();
      lane.ready = rows.filter(({ dueMs }) => dueMs <= lane.readMs).reverse();
      lane.dueMs = Math.min(lane.dueMs, rows[lane.ready.length]?.dueMs ?? (rows.length === READ_AHEAD ? 0 : Infinity));
    }

    async function findLanes(): Promise<void> {
      listDueMs = Date.now() + LIST_LANES_EVERY_MS;
      for (const { lane: name, dueMs } of await listLanes(db, "judging")) {
        const lane = lanes.get(name) ?? { name, ready: [], readMs: 0, dueMs, judging: 0, taken: new Set<number>() };
        lane.dueMs = Math.min(lane.dueMs, dueMs);
        lanes.set(name, lane);
      }
    }

    const loop = startLoop("the judge", log, async () => {
      if (Date.now() >= listDueMs) await findLanes();
      for (const lane of [...lanes.values()].filter(hasRoom)) {
        if (lane.ready.length > 0 && Date.now() - lane.readMs > FRESH_MS) [lane.ready, lane.dueMs] = [[], 0];
        if (lane.ready.length === 0 && lane.dueMs <= Date.now()) await readAhead(lane);
        if (lane.dueMs === Infinity && lane.ready.length + lane.taken.size === 0) lanes.delete(lane.name);
      }
      // Each free turn goes to the lane that has the fewest.
      let open = [...lanes.values()].filter((lane) => lane.ready.length > 0 && hasRoom(lane));
      while (open.length > 0 && !stopped) {
        const lane = open.reduce((least, other) => (other.judging < least.judging ? other : least));
        start(lane, lane.ready.pop() as RequestToJudge);
        open = open.filter((other) => other.ready.length > 0 && hasRoom(other));
      }
      const waiting = [...lanes.values()].filter(hasRoom);
      return waiting.reduce((first, { dueMs }) => Math.min(first, dueMs), listDueMs) - Date.now();
    });
    const stopListening = db.onWake("judge", () => {
      listDueMs = 0;
      loop.wake();
    });

    return {
      async stop() {
        stopped = true;
        stopListening();
        await loop.stop();
        await Promise.all(turns);
      },
    };
  };
}
