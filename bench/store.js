// How many requests a second each store takes through all their states, and how many bytes each leaves behind.
// No chain and no API take part. Usage: npm run build && node bench/store.js [REQUESTS]
import { randomBytes } from "node:crypto";
import { statSync } from "node:fs";
import { join } from "node:path";
import { chunks } from "#src/chunks.js";
import { queueScheduler } from "#src/judge/queue-scheduler.js";
import { startRecorder } from "#src/judge/recorder.js";
import { localScheduler } from "#src/judge/scheduler.js";
import { loadSettings } from "#src/settings/load.js";
import { openDatabase } from "#src/store/open.js";
import { listJudged, saveSignedBatch } from "#src/store/results.js";
import { tempFolder } from "../test/support/files.js";
import { queryPostgres, startPostgres } from "../test/support/postgres.js";
import { letOn, newBatch, newRequest, settlementOf, silent, tell, verdictOf } from "../test/support/store.js";

const COUNT = Number(process.argv[2] ?? 20_000);
const LANES = 8;
const BATCH = 100;

const hex = (bytes) => `0x${randomBytes(bytes).toString("hex")}`;
const requests = Array.from({ length: COUNT }, (_, at) =>
  newRequest({ requestId: hex(32), claimer: hex(20), transactionHash: hex(32), lane: `${at % LANES}` }),
);
const verdict = verdictOf("pass", { evidence: JSON.stringify({ reply: hex(93) }) });

async function judgeAll(db) {
  const recorder = startRecorder(db, silent);
  const schedule = db.dialect === "sqlite" ? localScheduler : queueScheduler;
  let [left, running] = [COUNT];
  await new Promise((done) => {
    running = schedule(
      db,
      loadSettings({ env: {} }),
      silent,
    )({
      judge: async (request) => ({ request, next: "judged", verdict }),
      record: (judgement) => recorder.record(judgement).then(() => --left === 0 && done()),
    });
  });
  await running.stop();
  await recorder.stop();
}

const STEPS = {
  async seen(db) {
    for (const some of chunks(requests, BATCH)) await tell(db, { requests: some });
  },
  "let on": (db) => letOn(db),
  judged: judgeAll,
  async batched(db) {
    for (let due; (due = await listJudged(db, ["validation"], BATCH)).length > 0;)
      await saveSignedBatch(db, newBatch(), due);
  },
  async settled(db) {
    for (const some of chunks(requests, BATCH)) await tell(db, { settlements: some.map((one) => settlementOf(one)) });
  },
};

async function measure(name, url, size) {
  const db = await openDatabase(url, { log: silent });
  const rates = [];
  let totalMs = 0;
  for (const [step, run] of Object.entries(STEPS)) {
    const startMs = performance.now();
    await run(db);
    const ms = performance.now() - startMs;
    totalMs += ms;
    rates.push(`${step} ${Math.round((COUNT / ms) * 1000)}`);
  }
  await db.close();
  console.log(
    `${name}: ${Math.round((COUNT / totalMs) * 1000)} requests a second through all steps (${rates.join(", ")})`,
  );
  console.log(`  bytes for each: ${await size()}`);
}

console.log(`${COUNT} requests in ${LANES} lanes, ${verdict.evidence.length} bytes of evidence each`);
const file = join(tempFolder(), "oracle.db");
await measure("SQLite", file, () => Math.round(statSync(file).size / COUNT));

const postgres = await startPostgres({ fsync: true });
try {
  const url = await postgres.newDatabase();
  const query = "select pg_total_relation_size('requests') as bytes";
  const size = async () => Math.round((await queryPostgres(url, query))[0].bytes / COUNT);
  await measure("PostgreSQL", url, async () => {
    const before = await size();
    await queryPostgres(url, "vacuum full requests");
    return `${await size()} when packed, ${before} with the old versions of rows that vacuum has yet to reuse`;
  });
} finally {
  await postgres.stop();
}
