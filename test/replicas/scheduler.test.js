import { allot } from "#src/judge/allot.js";
import { queueScheduler } from "#src/judge/queue-scheduler.js";
import { startRecorder } from "#src/judge/recorder.js";
import { openDatabase } from "#src/store/open.js";
import { readOverview } from "#src/store/overview.js";
import { addJobs, addQueue, listQueues } from "#src/store/postgres/queue.js";
import { dropIdleQueues } from "#src/store/postgres/turns.js";
import { queryPostgres, startPostgres } from "../support/postgres.js";
import { letOn, newRequest, newRequests, silent, tell, verdictOf } from "../support/store.js";
import { until } from "../support/until.js";

let postgres, url, db;
const stops = [];
beforeAll(async () => (postgres = await startPostgres()));
afterAll(() => postgres?.stop());

const passing = (request) => ({ request, next: "judged", verdict: verdictOf("pass") });
const offer = (requests) => tell(db, { requests }).then(() => letOn(db));
const untilJudged = (count) => until(`${count} are judged`, async () => (await readOverview(db)).open.judged === count);
const JOBS = "select from turns union all select from oracle_queue.job";
const untilNoJobs = () => until("no job is left", async () => (await queryPostgres(url, JOBS)).length === 0);

/** A replica's scheduler. Attempts for which `judge` gives "hang" last until it stops. */
async function startReplica(judge = passing, judgeConcurrency = 64) {
  const own = await openDatabase(url, { log: silent });
  const recorder = startRecorder(own, silent);
  const started = [];
  let abort, stopped;
  const aborted = new Promise((resolve) => (abort = resolve));
  const scheduler = queueScheduler(own, { judgeConcurrency, judgeConcurrencyPerOrganization: 8 }, silent);
  const running = scheduler({
    record: recorder.record,
    async judge(request) {
      started.push(request);
      const judgement = judge(request);
      return judgement === "hang" ? aborted : judgement;
    },
  });
  const stop = () => (stopped ??= Promise.all([running.stop(), abort()]).then(recorder.stop).then(own.close));
  stops.push(stop);
  return { started, stop };
}
const startThree = (judge) => Promise.all([1, 2, 3].map(() => startReplica(judge)));
const startedBy = (replicas) => replicas.flatMap(({ started }) => started.map(({ requestId }) => requestId)).sort();

describe("the queue", () => {
  beforeEach(async () => {
    url = await postgres.newDatabase();
    db = await openDatabase(url, { log: silent });
  });
  afterEach(() => Promise.all([db.close(), ...stops.splice(0).map((stop) => stop())]));

  test("has three replicas judge each request once, and keeps no job afterwards", async () => {
    const replicas = await startThree();
    const requests = ["0", "1", "subscription:1"].flatMap((lane) => newRequests(300, { lane }));
    await offer(requests);
    await untilJudged(900);
    await untilNoJobs();
    expect(startedBy(replicas)).toEqual(requests.map(({ requestId }) => requestId).sort());
  });

  test("gives a lane that hangs on thousands its limit in each replica, and serves the others", async () => {
    const replicas = await startThree((request) => (request.lane === "0" ? "hang" : passing(request)));
    await offer(newRequests(2000));
    await until("all three are stuck", () => startedBy(replicas).length >= 24);
    await offer(newRequests(50, { lane: "1" }));
    await untilJudged(50);
    expect(replicas.map(({ started }) => started.filter(({ lane }) => lane === "0").length)).toEqual([8, 8, 8]);
  });

  test("gives a replica that is full no more, but for one request of a lane that has none", async () => {
    await offer(["0", "1"].flatMap((lane) => newRequests(20, { lane })));
    const { started } = await startReplica((request) => (request.lane === "2" ? passing(request) : "hang"), 6);
    await until("it is full", () => started.length >= 6);
    await offer(newRequests(3, { lane: "2" }));
    await untilJudged(3);
    expect(started.map(({ lane }) => Number(lane)).sort()).toEqual([0, 0, 0, 1, 1, 1, 2, 2, 2]);
  });

  test("keeps a retry back until it is due", async () => {
    const early = [];
    const replicas = await startThree((request) => {
      if (Date.now() < request.dueMs) early.push(request);
      const again = { next: "again", verdict: verdictOf("error"), startedMs: 1, dueMs: Date.now() + 600 };
      return request.attempts < 2 ? { request, ...again } : passing(request);
    });
    await offer(newRequests(10));
    await untilJudged(10);
    expect([startedBy(replicas).length, early]).toEqual([30, []]);
  });

  test("follows the requests: one without a job gets one, and the job of one that has ended is not run", async () => {
    const [jobless, ended] = newRequests(2);
    await offer([jobless, ended]);
    await db.write((sql) => addQueue(sql, "0").then(() => addJobs(sql, "0", [ended.requestId])));
    await db.sql.updateTable("requests").set({ state: "expired" }).where("requestId", "=", ended.requestId).execute();
    const replica = await startReplica();
    await untilJudged(1);
    await untilNoJobs();
    expect(startedBy([replica])).toEqual([jobless.requestId]);
  });

  test("gets back what a replica had not finished when it stopped", async () => {
    await offer(newRequests(5));
    const first = await startReplica(() => "hang");
    await until("it has them all", () => first.started.length === 5);
    await first.stop();
    expect(await queryPostgres(url, "select from turns union all select from leases")).toEqual([]);
    await startReplica();
    await untilJudged(5);
  });

  test("of a quiet lane is dropped, and comes back when it is needed", async () => {
    const first = await startReplica((request) => (request.lane === "1" ? "hang" : passing(request)));
    await offer([newRequest(), newRequest({ lane: "1" })]);
    await untilJudged(1);
    await until("both were started", () => first.started.length === 2);
    await first.stop();
    await db.write((sql) => addJobs(sql, "0", ["0xstale"]));
    await dropIdleQueues(db);
    expect(await listQueues(db.sql)).toEqual(["1"]);
    await offer([newRequest()]);
    await startReplica();
    await untilJudged(3);
  });
});

test.each([
  ["go to the lanes that have the fewest", [5, 1, 2], 3, [0, 2, 1]],
  ["stop at each lane's limit", [7, 0], 100, [1, 8]],
  ["reach a lane that has none though the replica is full", [4, 0], -1, [0, 1]],
])("free turns %s", (_what, judging, free, expected) => {
  const lanes = judging.map((count) => ({ judging: count, underWay: count }));
  const allotted = allot(lanes, free, 8);
  expect(lanes.map((lane) => allotted.get(lane) ?? 0)).toEqual(expected);
});
