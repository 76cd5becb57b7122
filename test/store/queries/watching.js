import { awaitsChain, listSeen, recallOverdue, releaseUnsettled } from "#src/store/admission.js";
import * as batches from "#src/store/batches.js";
import { listCheckpoints, saveCheckpoint } from "#src/store/checkpoints.js";
import { listUndelivered, saveDeliveryAttempt } from "#src/store/deliveries.js";
import { listOwnResults } from "#src/store/endorsing.js";
import { prune } from "#src/store/prune.js";
import { saveSignedBatch } from "#src/store/results.js";
import { rewind } from "#src/store/rewind.js";
import { listToJudge, saveJudgements } from "#src/store/verdicts.js";
import {
  bringTo,
  checkpointAt,
  letOn,
  newBatch,
  newRequest,
  newRequests,
  settlementOf,
  tell,
  verdictOf,
} from "../../support/store.js";
import { KINDS, SENDER } from "./rig.js";

export function describeWatching(rig) {
  const { all, judge, rowOf, send, statesOf } = rig;
  let db;
  beforeAll(() => void (db = rig.db));

  describe("news", () => {
    test("is stored as told, with large numbers as numbers", async () => {
      const request = newRequest({ expiresAt: Number.MAX_SAFE_INTEGER, blockNumber: 2 ** 40 });
      await tell(db, { requests: [request] });
      expect(await rowOf(request)).toMatchObject({ ...request, state: "seen", attempts: 0 });
      expect(await listCheckpoints(db)).toEqual([checkpointAt(10)]);
    });

    test("changes nothing when it is told twice", async () => {
      const [judging, settled] = newRequests(2);
      const bindings = [{ validationId: "0", organization: "0", configHash: "0x1", blockNumber: 9, logIndex: 0 }];
      const news = { requests: [judging, settled], settlements: [settlementOf(settled)], bindings };
      expect(await tell(db, news)).toMatchObject([{ requestId: settled.requestId, settledOutcome: "pass" }]);
      await letOn(db);
      expect(await tell(db, news)).toEqual([]);
      expect([await statesOf(judging, settled), await all("bindings")]).toEqual([["judging", "settled"], bindings]);
    });

    test("may hold more requests than one statement takes", async () => {
      const requests = newRequests(1100);
      const settled = await tell(db, { requests, settlements: requests.map((request) => settlementOf(request)) });
      expect(settled).toHaveLength(1100);
    });

    test("of a failed callback makes the pass one to deliver, until it is told to be delivered", async () => {
      const request = newRequest();
      await tell(db, { requests: [request], settlements: [settlementOf(request, { deliveryFailure: "0xdead" })] });
      const [{ id }] = await listUndelivered(db, 10);
      await saveDeliveryAttempt(db, id, { deliveryAttempts: 1 }, newBatch());
      await tell(db, { deliveries: [{ ...request, blockNumber: 30 }] });
      await saveDeliveryAttempt(db, id, { deliveryAttempts: 2 }, newBatch());
      expect(await rowOf(request)).toMatchObject({ delivery: "delivered", deliveredBlock: 30, deliveryAttempts: 1 });
      expect([await listUndelivered(db, 10), (await all("batches")).length]).toEqual([[], 1]);
    });

    test("thins out old checkpoints, and never the first", async () => {
      for (const ordinal of [0, 1, 256, 257, 512]) await db.write((sql) => saveCheckpoint(sql, checkpointAt(ordinal)));
      expect((await listCheckpoints(db)).map(({ ordinal }) => ordinal)).toEqual([0, 256, 257, 512]);
    });
  });

  describe("admission", () => {
    test("lists only requests that are deep enough and of a kind that is served", async () => {
      const requests = [newRequest(), newRequest({ blockNumber: 11 }), newRequest({ kind: "functions" })];
      expect(await awaitsChain(db, KINDS)).toBe(false);
      await tell(db, { requests });
      expect(await listSeen(db, KINDS, 10, 500)).toMatchObject([{ requestId: requests[0].requestId }]);
      expect(await awaitsChain(db, KINDS)).toBe(true);
    });

    test.each([
      ["pending", { state: "judging", endedBlock: null }],
      ["expired", { state: "expired", endedBlock: 15 }],
      ["superseded", { state: "superseded", endedBlock: 15 }],
      ["fail", { state: "settled", settledOutcome: "fail", delivery: null, endedBlock: 15 }],
      ["undelivered", { state: "settled", settledOutcome: "pass", delivery: "failed" }],
    ])("puts a request that stands as %s where it belongs", async (standing, expected) => {
      const request = newRequest();
      await tell(db, { requests: [request] });
      await letOn(db, standing);
      expect(await rowOf(request)).toMatchObject(expected);
    });

    test("recalls only requests whose time is over", async () => {
      const requests = [newRequest({ expiresAt: 1500 }), newRequest()];
      await bringTo(db, "batched", requests);
      await recallOverdue(db, 2000);
      expect(await statesOf(...requests)).toEqual(["seen", "batched"]);
    });

    test("releases a request once its batch is mined and read, with its verdict, and forgets a final batch", async () => {
      const [request] = await bringTo(db, "batched", newRequests(1));
      await releaseUnsettled(db, 20, 0);
      await batches.markMined(db, await send(), 21, 500);
      await releaseUnsettled(db, 20, 0);
      expect([await statesOf(request), await batches.hasUnseenResults(db, SENDER)]).toEqual([["batched"], true]);
      await releaseUnsettled(db, 21, 20);
      await letOn(db);
      expect([await statesOf(request), (await all("batches")).length]).toEqual([["judged"], 1]);
      await releaseUnsettled(db, 21, 21);
      expect([await all("batches"), await all("transactions")]).toEqual([[], []]);
    });

    test("makes a request wait that has been sent in vain many times", async () => {
      const [request] = await bringTo(db, "batched", newRequests(1));
      await db.sql.updateTable("requests").set({ sends: 40 }).execute();
      await batches.releaseRequests(db, await send());
      const before = Date.now();
      await releaseUnsettled(db, 20, 0);
      expect((await rowOf(request)).dueMs).toBeGreaterThanOrEqual(before + 600_000);
    });

    test("never releases a request whose batch is being stored at that moment", async () => {
      const judged = await bringTo(db, "judged", newRequests(30));
      await Promise.all(judged.flatMap((one) => [saveSignedBatch(db, newBatch(), [one]), releaseUnsettled(db, 20, 0)]));
      expect(new Set(await statesOf(...judged))).toEqual(new Set(["batched"]));
    });
  });

  describe("rewind", () => {
    test("drops later requests, which come back in their new block with their verdict", async () => {
      const [early, late] = [newRequest({ blockNumber: 5 }), newRequest()];
      await bringTo(db, "judged", [early, late]);
      await rewind(db, checkpointAt(5));
      expect(await statesOf(early, late)).toEqual(["judged", "dropped"]);
      expect(await listCheckpoints(db)).toEqual([checkpointAt(5)]);
      await tell(db, { requests: [{ ...late, blockHash: "0xnew" }] });
      await letOn(db);
      const [again] = await listToJudge(db, "0", 5);
      expect(again).toMatchObject({ requestId: late.requestId, blockHash: "0xnew", outcome: "pass", readChain: 0 });
      await saveJudgements(db, [{ request: again, next: "kept" }]);
      expect(await rowOf(late)).toMatchObject({ state: "judged", judgedBlockHash: "0xnew", endedMs: null });
    });

    test("keeps a verdict that arrives late, and neither lets it on nor endorses it for another block", async () => {
      const told = newRequest();
      const [request] = await bringTo(db, "judging", [told]);
      await rewind(db, checkpointAt(5));
      await tell(db, { requests: [{ ...told, blockHash: "0xnew" }] });
      await letOn(db);
      await judge(request, verdictOf("pass"));
      expect(await rowOf(request)).toMatchObject({ state: "judging", outcome: "pass" });
      expect(await listOwnResults(db, "validation", [request.requestId])).toEqual([]);
    });

    test("undoes a settlement, and puts its batch in flight again", async () => {
      const [request] = await bringTo(db, "batched", newRequests(1));
      await batches.markMined(db, await send(), 20, 10);
      await tell(db, { settlements: [settlementOf(request)] }, 20);
      await rewind(db, checkpointAt(10));
      expect(await rowOf(request)).toMatchObject({ state: "batched", settledOutcome: null, endedBlock: null });
      expect(await batches.listInFlight(db, SENDER)).toHaveLength(1);
    });

    test("undoes a delivery", async () => {
      const request = newRequest();
      const settlements = [settlementOf(request, { deliveryFailure: "0x" })];
      await tell(db, { requests: [request], settlements, deliveries: [{ ...request, blockNumber: 30 }] }, 30);
      await rewind(db, checkpointAt(25));
      expect(await rowOf(request)).toMatchObject({ state: "settled", delivery: "failed", deliveredBlock: null });
    });

    test("drops every request though verdicts and a batch are being stored for them", async () => {
      const judged = await bringTo(db, "judged", newRequests(40));
      const judging = (await bringTo(db, "judging", newRequests(40))).reverse();
      const passes = judging.map((request) => ({ request, next: "judged", verdict: verdictOf("pass") }));
      await Promise.all([
        saveJudgements(db, passes),
        rewind(db, checkpointAt(5)),
        saveSignedBatch(db, newBatch(), judged),
      ]);
      const ends = (await all("requests")).map(({ state, outcome }) => `${state} ${outcome}`);
      expect(new Set(ends)).toEqual(new Set(["dropped pass"]));
    });
  });

  describe("prune", () => {
    test("deletes what ended long ago, and keeps open requests and scores", async () => {
      const [scored] = await bringTo(db, "judged", newRequests(1), verdictOf("pass", { board: "b", score: 3 }));
      const [plain, waiting] = newRequests(2);
      await tell(db, { requests: [plain, waiting], settlements: [settlementOf(scored), settlementOf(plain)] });
      await prune(db, Date.now() - 600_000);
      expect(await all("requests")).toHaveLength(3);
      expect(await prune(db, Date.now() + 1)).toBe(false);
      expect(await statesOf(scored, plain, waiting)).toEqual(["settled", undefined, "seen"]);
      expect(await rowOf(scored)).toMatchObject({ score: 3, evidence: null });
    });

    test("says when there may be more", async () => {
      await tell(db, { requests: newRequests(501) });
      await letOn(db, "expired");
      expect([await prune(db, Date.now() + 1), await prune(db, Date.now() + 1)]).toEqual([true, false]);
      expect(await all("requests")).toEqual([]);
    });
  });
}
