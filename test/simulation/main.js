// npm run simulate -- [--seeds N] [--from N] [--parallel N] [--postgres]
import { mkdirSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { startSimulation } from "./simulation.js";

const LOGS = ".cache/simulation";
const number = (preset) => ({ type: "string", default: `${preset}` });
const { values } = parseArgs({
  options: { seeds: number(10), from: number(1), parallel: number(3), postgres: { type: "boolean" } },
});
const [seeds, from, parallel] = ["seeds", "from", "parallel"].map((name) => {
  if (/^[1-9]\d{0,8}$/.test(values[name])) return Number(values[name]);
  console.error(`--${name} must be a whole number from 1.`);
  return process.exit(2);
});

const server = values.postgres ? await (await import("../support/postgres.js")).startPostgres() : undefined;
const running = [];
let stopping = false;
for (const signal of ["SIGINT", "SIGTERM"]) {
  process.once(signal, async () => {
    stopping = true;
    await Promise.all(running.map(({ stop }) => stop()));
    await server?.stop();
    process.exit(1);
  });
}
const failed = [];
let [next, requests] = [from, 0];

async function work() {
  const simulation = await startSimulation({ postgres: server?.newDatabase });
  running.push(simulation);
  try {
    while (next < from + seeds) {
      const [seed, startedMs] = [next++, Date.now()];
      const result = await simulation.run(seed);
      if (stopping) return;
      requests += result.requests;
      console.log(
        result.failure ?? `Seed ${seed}: ${result.requests} requests, ${Math.round((Date.now() - startedMs) / 1000)} s`,
      );
      if (!result.failure) continue;
      failed.push(seed);
      mkdirSync(LOGS, { recursive: true });
      writeFileSync(`${LOGS}/${seed}.log`, result.log);
      console.log(`  The service's log is in ${LOGS}/${seed}.log`);
    }
  } finally {
    await simulation.stop();
  }
}

await Promise.all(Array.from({ length: Math.min(parallel, seeds) }, work)).finally(() => server?.stop());
console.log(`${seeds - failed.length} of ${seeds} seeds passed, with ${requests} requests.`);
if (failed.length > 0) console.log(`Failed: ${failed.join(", ")}`);
process.exitCode = failed.length > 0 ? 1 : 0;
