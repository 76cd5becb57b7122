import * as batches from "#src/store/batches.js";
import { readOverview } from "#src/store/overview.js";
import { listJudged, nextResultDue, saveSignedBatch, setAside } from "#src/store/results.js";
import { charge, dailyAverage, spentToday, today } from "#src/store/spending.js";
import { bringTo, newBatch, newRequests, settlementOf, tell } from "../../support/store.js";
import { attemptAt, KINDS, SENDER } from "./rig.js";

export function describeSending(rig) {
  const { all, send, statesOf } = rig;
  let db;
  beforeAll(() => void (db = rig.db));

  describe("results", () => {
    test("that are set aside are not listed until they are due", async () => {
      const [later, held, due] = await bringTo(db, "judged", newRequests(3));
      const dueMs = Date.now() + 600_000;
      await setAside(db, [later.id], { dueMs });
      await setAside(db, [held.id], { state: "held" });
      expect(await listJudged(db, KINDS, 10)).toEqual([due]);
      await saveSignedBatch(db, newBatch(), [due]);
      expect(await nextResultDue(db)).toBe(dueMs);
      expect((await readOverview(db)).open).toEqual({ seen: 0, judging: 0, held: 1, judged: 1, batched: 1 });
    });

    test("go into no batch when one of them has moved on", async () => {
      const judged = await bringTo(db, "judged", newRequests(2));
      await tell(db, { settlements: [settlementOf(judged[0])] });
      expect(await saveSignedBatch(db, newBatch(), judged)).toBe(false);
      expect([await all("batches"), await spentToday(db), await statesOf(judged[1])]).toEqual([[], {}, ["judged"]]);
    });

    test("go into one batch when several are stored at once", async () => {
      const judged = await bringTo(db, "judged", newRequests(20));
      const saved = await Promise.all([1, 2, 3, 4].map(() => saveSignedBatch(db, newBatch(), judged)));
      expect([saved.filter(Boolean), await spentToday(db)]).toEqual([[true], { 0: 1000 }]);
    });
  });

  describe("batches", () => {
    const insert = (charges) => db.write((sql) => batches.insertBatch(sql, newBatch(charges)));

    test("go to one key when several ask at once", async () => {
      const id = await insert();
      const ask = (sender) => batches.saveFirstAttempt(db, { sender, nonce: 0, gas: 1 }, attemptAt({ id }));
      expect((await Promise.all(["0xa", "0xb", "0xc"].map(ask))).filter(Boolean)).toEqual([true]);
    });

    test("never share a nonce", async () => {
      await Promise.all([insert(), insert()]);
      await send(7);
      await expect(send(7)).rejects.toMatchObject({ message: expect.stringMatching(/unique/i) });
      expect([await batches.highestNonce(db, SENDER), await batches.highestNonce(db, "0xb")]).toEqual([7, null]);
    });

    test("are in flight by nonce, each with all its attempts", async () => {
      await insert();
      const batch = await send(4);
      await batches.saveAttempt(db, attemptAt(batch, 2), { recipient: SENDER, data: "0x01", gas: 5 });
      await batches.saveFiller(db, SENDER, 3, 21_000, attemptAt({ id: 0 }));
      expect(await batches.listInFlight(db, SENDER)).toMatchObject([
        { nonce: 3, data: "0x" },
        { nonce: 4, data: "0x01", attempts: [attemptAt(batch, 1), attemptAt(batch, 2)] },
      ]);
      expect([await batches.countUnmined(db, [SENDER]), await batches.countUnmined(db, ["0xb"])]).toEqual([2, 0]);
      expect([await batches.isCalling(db, "0x01"), await batches.isCalling(db, "0x02")]).toEqual([true, false]);
      expect(await batches.listOrphans(db, ["0xb"])).toHaveLength(2);
    });

    test("are in flight again when the chain's nonce goes back", async () => {
      await Promise.all([insert(), insert()]);
      for (const nonce of [0, 1]) await batches.markMined(db, await send(nonce), 20, 10);
      await batches.markUnmined(db, SENDER, 1);
      expect(await batches.listInFlight(db, SENDER)).toMatchObject([{ nonce: 1, minedBlock: null }]);
    });

    test("cost their lanes the gas that was used, also when that is noted twice at once", async () => {
      await insert({ 0: 3000, 1: 1000 });
      const batch = await send();
      await Promise.all([1, 2].map(() => batches.markMined(db, batch, 20, 400)));
      expect(await spentToday(db)).toEqual({ 0: 300, 1: 100 });
    });

    test("cost nothing once discarded, even if then found mined", async () => {
      await insert();
      const batch = await send();
      await batches.discardBatch(db, batch);
      await batches.markMined(db, batch, 20, 400);
      expect([await spentToday(db), await all("transactions")]).toEqual([{ 0: 0 }, []]);
    });
  });

  describe("spending", () => {
    test("adds up charges that are made at once, beyond 32 bits", async () => {
      await Promise.all([1, 2, 3, 4].map(() => db.write((sql) => charge(sql, today(), { 1: 2 ** 32, 0: 1 }))));
      expect(await spentToday(db)).toEqual({ 0: 4, 1: 2 ** 34 });
    });

    test("averages the days of the last week that had any", async () => {
      for (const [ago, gas] of Object.entries({ 0: 100, 3: 300, 7: 9000 }))
        await db.write((sql) => charge(sql, today() - ago, { 0: gas, 1: gas }));
      expect(await dailyAverage(db)).toBe(400);
    });
  });
}
