// The cost of one run in our sandbox, beside Chainlink's simulator. Usage: node bench/sandbox.js [--json]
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

async function timed(run) {
  const start = performance.now();
  const { result, error } = await run();
  if (!result) throw new Error(error);
  return { ms: performance.now() - start, result };
}

const median = (runs) => runs.map(({ ms }) => ms).sort((a, b) => a - b)[runs.length >> 1];
const rounded = (value) => Number(value.toPrecision(3));

const first = await timed(() => sandbox.runSource({ source: SOURCES["encode a number"], args, http: outbound.http }));
const rows = [];
for (const [name, source] of Object.entries(SOURCES)) {
  const [ours, theirs] = [[], []];
  // The two take turns, so that other work on the machine weighs on both.
  for (let round = 0; round < 7; round++) {
    for (let n = 0; n < (name.includes("loop") ? 2 : 30); n++) {
      ours.push(await timed(() => sandbox.runSource({ source, args, http: outbound.http })));
    }
    // The simulator would download ethers.
    if (!source.includes("npm:")) theirs.push(await timed(() => simulate({ source, args })));
  }
  if (theirs.some(({ result }) => result !== ours[0].result)) throw new Error(`the results of "${name}" differ`);
  const compared = theirs.length > 0 && {
    simulatorMs: rounded(median(theirs)),
    times: rounded(median(theirs) / median(ours)),
  };
  rows.push({ source: name, sandboxMs: rounded(median(ours)), ...compared });
}
await Promise.all([sandbox.close(), outbound.close(), api.stop()]);

const machine = `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`;
if (process.argv.includes("--json")) console.log(JSON.stringify({ machine, firstRunMs: rounded(first.ms), rows }));
else {
  console.log(`${machine}. Medians. The first run, which starts a worker, took ${rounded(first.ms)} ms.`);
  console.table(rows);
}
