import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { createWorkerPool } from "#src/sdk/worker-pool.js";
import { until } from "../support/until.js";

const file = new URL("../fixtures/pool-worker.js", import.meta.url);

test("runs tasks in order in one worker that sees none of the environment", async () => {
  const pool = createWorkerPool({ file });
  const results = await Promise.all([1n, 2n, 3n].map((value) => pool.run({ value })));
  expect(results.map(({ value }) => value)).toEqual([1n, 2n, 3n]);
  expect(new Set(results.map(({ threadId }) => threadId)).size).toBe(1);
  expect(results[0].variables).toEqual([]);
});

test.each([
  ["loops", { action: "loop" }, { timeoutMs: 300 }, { limit: "time" }],
  ["fills its memory", { action: "hoard" }, {}, { limit: "memory" }],
  ["throws", { action: "throw" }, {}, { message: "the task is bad" }],
])("a task that %s does not harm the one that waits behind it", async (_name, task, limits, thrown) => {
  const pool = createWorkerPool({ file, memoryMb: 32 });
  const [bad, good] = await Promise.allSettled([pool.run(task, limits), pool.run({ value: 7 })]);
  expect(bad.reason).toMatchObject(thrown);
  expect(good.value.value).toBe(7);
});

test("a signal ends a running task and a waiting one", async () => {
  const pool = createWorkerPool({ file });
  await pool.run({});
  const controller = new AbortController();
  const loops = Promise.allSettled([0, 1].map(() => pool.run({ action: "loop" }, { signal: controller.signal })));
  await new Promise((resolve) => setImmediate(resolve));
  controller.abort(new Error("time is up"));
  expect((await loops).map(({ reason }) => reason.message)).toEqual(["time is up", "time is up"]);
  expect((await pool.run({ value: 1 })).value).toBe(1);
});

test("lanes take turns", async () => {
  const pool = createWorkerPool({ file });
  const order = [];
  await Promise.all([..."aaaab"].map((lane) => pool.run({}, { lane }).then(() => order.push(lane))));
  expect(order.join("")).toBe("aabaa");
});

test("in a lane that has waited too long, the newest task goes first, and lanes still take turns", async () => {
  const pool = createWorkerPool({ file, patienceMs: 0 });
  const order = [];
  const names = ["a1", "a2", "a3", "a4", "b1"];
  await Promise.all(names.map((name) => pool.run({}, { lane: name[0] }).then(() => order.push(name))));
  expect(order).toEqual(["a1", "a4", "b1", "a3", "a2"]);
});

test("rejects when the worker's module cannot be loaded", async () => {
  await expect(createWorkerPool({ file: new URL("missing.js", file) }).run({})).rejects.toBeDefined();
});

test("ends a worker that is idle", async () => {
  const pool = createWorkerPool({ file, idleMs: 1 });
  const first = await pool.run({});
  const later = await until("another worker answers", async () => {
    const { threadId } = await pool.run({});
    return threadId !== first.threadId && threadId;
  });
  expect(later).toBeGreaterThan(first.threadId);
});

test("keeps a process alive while it works, and no longer", async () => {
  const script = `
    import { createWorkerPool } from "#src/sdk/worker-pool.js";
    const pool = createWorkerPool({ file: new URL("${file.href}"), idleMs: 3_600_000 });
    for (const value of [1, 2]) console.log(String((await pool.run({ value })).value));`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script]);
  expect(stdout).toBe("1\n2\n");
});
