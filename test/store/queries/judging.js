import { listOwnResults } from "#src/store/endorsing.js";
import { listLanes, listToJudge, releaseHeld, saveJudgements } from "#src/store/verdicts.js";
import { bringTo, newRequest, newRequests, verdictOf } from "../../support/store.js";

export function describeJudging(rig) {
  const { judge, rowOf, statesOf } = rig;
  let db;
  beforeAll(() => void (db = rig.db));

  describe("verdicts", () => {
    test("are asked for by lane, those due first coming first", async () => {
      const requests = [newRequest(), newRequest(), newRequest({ lane: "subscription:1" }), newRequest({ lane: "10" })];
      const [first] = await bringTo(db, "judging", requests);
      const [verdict, dueMs] = [verdictOf("error", { reason: "503" }), Date.now() + 60_000];
      await saveJudgements(db, [{ request: first, next: "again", verdict, startedMs: 5, dueMs }]);
      expect((await listLanes(db, "judging")).map(({ lane }) => lane).sort()).toEqual(["0", "10", "subscription:1"]);
      expect(await listToJudge(db, "0", 5)).toMatchObject([
        { requestId: requests[1].requestId },
        { requestId: first.requestId, dueMs, attempts: 1, firstAttemptMs: 5, outcome: null },
      ]);
    });

    test("are not asked for again while they are under way", async () => {
      const [first, second, third] = await bringTo(db, "judging", newRequests(3));
      expect(await listToJudge(db, "0", 1, [first.id, second.id])).toMatchObject([{ id: third.id }]);
    });

    test("keep a score to its last bit", async () => {
      const scores = [1e21, 5e-324, -Number.MAX_VALUE, 2 ** 53 + 2, 1 / 3, 0];
      const requests = await bringTo(db, "judging", newRequests(scores.length));
      for (const [at, request] of requests.entries()) await judge(request, verdictOf("pass", { score: scores[at] }));
      expect((await Promise.all(requests.map(rowOf))).map(({ score }) => score)).toEqual(scores);
    });

    test("are stored whole, and only once", async () => {
      const [request] = await bringTo(db, "judging", newRequests(1));
      const verdict = verdictOf("pass", { reason: "it's 🏃 $1", board: "b", score: 0.1 + 0.2, ranking: "total" });
      await judge(request, verdict);
      await judge(request, verdictOf("fail"));
      await saveJudgements(db, [{ request, next: "again", verdict: verdictOf("error"), startedMs: 1, dueMs: 2 }]);
      expect(await rowOf(request)).toMatchObject({ ...verdict, state: "judged", attempts: 1 });
      expect(await listOwnResults(db, "validation", [request.requestId])).toMatchObject([{ outcome: "pass" }]);
    });

    test("are stored though their words hold a NUL or half a character", async () => {
      const [request] = await bringTo(db, "judging", newRequests(1));
      await judge(request, verdictOf("fail", { reason: "a\0b\ud800c" }));
      expect(await rowOf(request)).toMatchObject({ state: "judged", reason: expect.stringMatching(/^a.b.+c$/) });
    });

    test("never land on another request that was given the same id", async () => {
      const [request] = await bringTo(db, "judging", newRequests(1));
      await judge({ ...request, requestId: "0xlost" }, verdictOf("pass"));
      expect(await rowOf(request)).toMatchObject({ state: "judging", outcome: null });
    });

    test("can wait: a held request is seen again when its lane is released", async () => {
      const [request] = await bringTo(db, "judging", newRequests(1));
      await saveJudgements(db, [{ request, next: "held", reason: "no budget" }]);
      await releaseHeld(db, "1");
      expect(await rowOf(request)).toMatchObject({ state: "held", reason: "no budget" });
      await releaseHeld(db, "0");
      expect(await statesOf(request)).toEqual(["seen"]);
    });
  });
}
