import { join } from "node:path";
import { jest } from "@jest/globals";
import { startRecorder } from "#src/judge/recorder.js";
import { openDatabase } from "#src/store/open.js";
import { tempFolder } from "../support/files.js";
import { bringTo, newRequests, silent, verdictOf } from "../support/store.js";

let db, recorder, judgements, stored;

/** The clock stands still, so whatever is stored did not wait for a timer. */
beforeEach(async () => {
  db = await openDatabase(join(tempFolder(), "oracle.db"));
  const requests = await bringTo(db, "judging", newRequests(10));
  judgements = requests.map((request) => ({ request, next: "judged", verdict: verdictOf("pass") }));
  jest.useFakeTimers({ doNotFake: ["setImmediate", "nextTick", "queueMicrotask"] });
  recorder = startRecorder(db, silent);
  stored = 0;
});
afterEach(async () => {
  await recorder.stop();
  jest.useRealTimers();
  await db.close();
});

/** Records the next judgements, and gives how many are stored in all once the recorder has had its chance. */
async function record(count, { last = false } = {}) {
  for (const judgement of judgements.splice(0, count)) void recorder.record(judgement, last).then(() => stored++);
  for (let turn = 0; turn < 5; turn++) await new Promise((resolve) => setImmediate(resolve));
  return stored;
}

test("a lone verdict is stored at once, and those just after it share a later commit", async () => {
  expect([await record(1), await record(1), await record(1, { last: true })]).toEqual([1, 1, 1]);
  jest.advanceTimersByTime(15);
  expect(await record(0)).toBe(3);
});

test("a crowd is stored as soon as its last has come", async () => {
  expect([await record(1), await record(8), await record(1, { last: true })]).toEqual([1, 1, 10]);
});
