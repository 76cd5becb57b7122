import { randomUUID } from "node:crypto";
import { chunks } from "../chunks.js";
import { messageOf } from "../errors.js";
import type { Log } from "../log.js";
import { startLoop, together } from "../loop.js";
import type { Database } from "../store/database.js";
import { endOwnTurns, listUntaken, takeTurns } from "../store/postgres/turns.js";
import { listLanes, type RequestToJudge } from "../store/verdicts.js";
import { allot, type Share } from "./allot.js";
import type { Concurrency, Scheduler } from "./scheduler.js";
import { startTakeover } from "./takeover.js";

interface Lane extends Share {
  name: string;
  /** When the store may next have something due. */
  dueMs: number;
  /** Its queue gave all that was last asked of it, so it may well have more. */
  stocked: boolean;
}

/** Only the front of a lane is queued, so a backlog of any size costs the queue nothing. */
const QUEUE_AHEAD = 256;
const LANES_AT_ONCE = 4;
const CONTESTED_MS = 20;
/** Turns that end within this time of each other are ended in one transaction. */
const END_WITHIN_MS = 200;
/** For what no wake tells of: another replica's retries, and a wake that died with its process. */
const LOOK_EVERY_MS = 2000;

/** Shares turns among lanes as `localScheduler` does, and among replicas through a queue in PostgreSQL. */
export function queueScheduler(db: Database, limits: Concurrency, log: Log): Scheduler {
  return (turn) => {
    const replica = `judge:${randomUUID()}`;
    // No one else wants this role. Its lease tells the others that this replica lives, however long an attempt takes.
    const presence = db.hold(replica, () => together());
    const takeover = startTakeover(db, log);
    const lanes = new Map<string, Lane>();
    const turns = new Map<string, Promise<void>>();
    let listDueMs = 0;
    let endDueMs = 0;
    let stopped = false;

    const endSoon = () => void (endDueMs = Math.min(endDueMs, Date.now() + END_WITHIN_MS));
    const hasRoom = ({ judging, underWay }: Lane) =>
      judging < limits.judgeConcurrencyPerOrganization && (turns.size < limits.judgeConcurrency || underWay === 0);

    async function run(lane: Lane, request: RequestToJudge): Promise<void> {
      lane.judging++;
      lane.underWay++;
      const judgement = await turn.judge(request);
      lane.judging--;
      loop.wake();
      if (judgement) await turn.record(judgement);
      lane.underWay--;
      turns.delete(request.requestId);
      endSoon();
      loop.wake();
    }

    async function take(lane: Lane, most: number): Promise<void> {
      let queueing: string[] = [];
      let nextMs = 0;
      if (!lane.stocked) {
        const untaken = await listUntaken(db, lane.name, Math.max(most, QUEUE_AHEAD));
        const now = Date.now();
        queueing = untaken.filter(({ dueMs }) => dueMs <= now).map(({ requestId }) => requestId);
        if (queueing.length === 0) return void (lane.dueMs = untaken[0]?.dueMs ?? Infinity);
        nextMs = now + CONTESTED_MS;
      }
      // After a pause, this replica may be handed again what it is still judging.
      const before = new Set(turns.keys());
      const { jobs, requests } = await takeTurns(db, { replica, lane: lane.name, most, queueing });
      lane.stocked = jobs === most;
      // Jobs that were there and could not be had are being taken by another replica.
      lane.dueMs = jobs === 0 ? nextMs : 0;
      const fresh = requests.filter(({ requestId }) => !before.has(requestId) && !stopped);
      if (fresh.length < jobs) endSoon();
      for (const request of fresh) turns.set(request.requestId, run(lane, request));
    }

    async function findLanes(): Promise<void> {
      listDueMs = Date.now() + LOOK_EVERY_MS;
      const listed = new Map((await listLanes(db, "judging")).map(({ lane, dueMs }) => [lane, dueMs]));
      for (const [name, lane] of lanes) if (!listed.has(name) && lane.underWay === 0) lanes.delete(name);
      for (const [name, dueMs] of listed) {
        lanes.set(name, Object.assign(lanes.get(name) ?? { name, judging: 0, underWay: 0, stocked: false }, { dueMs }));
      }
    }

    // Only the loop takes and ends turns, one after the other, so none is ended between being taken and being started.
    async function end(): Promise<void> {
      endDueMs = Date.now() + LOOK_EVERY_MS;
      for (const name of await endOwnTurns(db, replica, [...turns.keys()])) {
        const lane = lanes.get(name);
        if (lane) lane.dueMs = 0;
      }
    }

    const loop = startLoop("the judge", log, async () => {
      if (Date.now() >= endDueMs) await end();
      if (Date.now() >= listDueMs) await findLanes();
      const due = [...lanes.values()].filter((lane) => lane.dueMs <= Date.now() && hasRoom(lane));
      const allotted = allot(due, limits.judgeConcurrency - turns.size, limits.judgeConcurrencyPerOrganization);
      for (const some of chunks([...allotted], LANES_AT_ONCE)) {
        const takes = some.map(([lane, most]) => take(lane, most));
        await Promise.allSettled(takes);
        await Promise.all(takes);
      }
      const waiting = [...lanes.values()].filter(hasRoom);
      return waiting.reduce((first, { dueMs }) => Math.min(first, dueMs), Math.min(listDueMs, endDueMs)) - Date.now();
    });
    const stopListening = db.onWake("judge", () => {
      listDueMs = 0;
      loop.wake();
    });

    return {
      async stop() {
        stopped = true;
        stopListening();
        await Promise.all([loop.stop(), takeover.stop()]);
        await Promise.all(turns.values());
        await end().catch((error: unknown) => log.warn({ error: messageOf(error) }, "could not hand back requests"));
        db.wake("judge");
        await presence.stop();
      },
    };
  };
}
