// The cost of one run in our sandbox, beside Chainlink's simulator. Usage: node bench/sandbox.js [--json]
import { existsSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { createOutbound } from "#src/outbound/outbound.js";
import { createSandbox } from "#src/sandbox/sandbox.js";
import { loadSimulator } from "#src/sandbox/simulator.js";
import { loadSettings } from "#src/settings/load.js";
import { startServer } from "../test/support/server.js";

const SOURCES = {
  "encode a number": "return Functions.encodeUint256(BigInt(args[1]) * 100n);",
  "one HTTP call": `
    const { data } = await Functions.makeHttpRequest({ url: args[0], params: { id: args[1] } });
    return Functions.encodeUint256(Math.round(data.price * 100));`,
  "TypeScript, Buffer and a hash": `
    const { createHash } = await import("node:crypto");
    const bytes: Uint8Array = Buffer.from(args[1] as string);
    return createHash("sha256").update(bytes).digest();`,
  "ABI encoding with ethers": `
    const { AbiCoder, getBytes } = await import("npm:ethers@6");
    return getBytes(AbiCoder.defaultAbiCoder().encode(["uint256", "string"], [args[1], "ETH"]));`,
  "a loop of a million steps": `
    let sum = 0;
    for (let n = 0; n < 1e6; n++) sum += n % 7;
    return Functions.encodeUint256(sum);`,
};

const settings = loadSettings({ env: { ORACLE_ALLOW_HOSTS: "127.0.0.1" } });
const api = await startServer(() => ({ json: { price: 4127.35 } }));
const outbound = createOutbound(settings);
const sandbox = createSandbox(settings);
const simulate = loadSimulator(settings);
const args = [api.url, "42"];

/** Of this process and its workers. Only Linux tells that of the children too, and so of Deno, in hundredths of a second. */
function cpuMs() {
  const { user, system } = process.cpuUsage();
  const stat = existsSync("/proc/self/stat") ? readFileSync("/proc/self/stat", "utf8").split(") ")[1].split(" ") : [];
  return (user + system) / 1000 + 10 * (Number(stat[13]) + Number(stat[14]));
}

/** The median time and the mean CPU time of a run, in ms. */
async function measure(count, run) {
  const times = [];
  const cpuBefore = cpuMs();
  let outcome;
  while (times.length < count) {
    const start = performance.now();
    outcome = await run();
    if (!outcome.result) throw new Error(outcome.error);
    times.push(performance.now() - start);
  }
  return { result: outcome.result, ms: times.sort((a, b) => a - b)[count >> 1], cpu: (cpuMs() - cpuBefore) / count };
}

const rounded = (value) => Number(value.toPrecision(3));
const inSandbox = (source) => () => sandbox.runSource({ source, args, http: outbound.http });

const first = await measure(1, inSandbox(SOURCES["encode a number"]));
const rows = [];
for (const [name, source] of Object.entries(SOURCES)) {
  const count = name.includes("loop") ? 10 : 200;
  // The first batch warms the worker up.
  await measure(count, inSandbox(source));
  const ours = await measure(count, inSandbox(source));
  const row = { source: name, ms: rounded(ours.ms), cpuMs: rounded(ours.cpu) };
  rows.push(row);
  // The simulator would download ethers.
  if (source.includes("npm:")) continue;
  const theirs = await measure(7, () => simulate({ source, args }));
  if (theirs.result !== ours.result) throw new Error(`the results of "${name}" differ`);
  Object.assign(row, { simulatorMs: rounded(theirs.ms), simulatorCpuMs: rounded(theirs.cpu) });
}
await Promise.all([sandbox.close(), outbound.close(), api.stop()]);

const machine = `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`;
const firstRun = { ms: rounded(first.ms), cpuMs: rounded(first.cpu) };
if (process.argv.includes("--json")) console.log(JSON.stringify({ machine, firstRun, rows }));
else {
  console.log(`${machine}. The first run, which starts a worker: ${firstRun.ms} ms, ${firstRun.cpuMs} ms of CPU.`);
  console.table(rows);
}
