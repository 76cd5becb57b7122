import { closeSync, copyFileSync, fsyncSync, openSync, rmSync } from "node:fs";
import { join } from "node:path";
import { tempFolder } from "../test/support/files.js";
import { OUTCOME } from "../test/support/platform.js";
import { until } from "../test/support/until.js";
import { socketUrl } from "./chain.js";
import { cpuMs, peakMb } from "./processes.js";
import { medians } from "./report.js";
import { bareLoopMs, inRig, metricOf, SETTLED } from "./rig.js";
import { addSettledRows } from "./settled-rows.js";

const settles = (service, count) =>
  until(`${count} requests are settled`, async () => (await metricOf(service, "settle_seconds_count")) >= count);

/**
 * Times `count` waiting requests from the API's first call to the block with the last log of `topic`. `start` starts
 * what answers them, and gives its `pid`.
 */
export async function timeDrain({ world, view, anvilPid }, { count, topic, start }) {
  const before = await view.head();
  const { answer } = world;
  const called = new Promise((resolve) => {
    world.answer = (call) => (resolve(performance.now()), answer(call));
  });
  const launchedMs = performance.now();
  const running = await start();
  const startMs = performance.now() - launchedMs;
  const cpuNow = () => [running.pid, anvilPid, process.pid].map(cpuMs);
  const cpuBefore = cpuNow();
  const logs = await view.logsAfter(before, topic, count);
  const [serviceCpuMs, chainCpuMs, apiCpuMs] = cpuNow().map((ms, at) => (ms - cpuBefore[at]) / count);
  world.answer = answer;
  world.api.calls.length = 0;
  const eachMs = ((await view.minedAt(Number(logs.at(-1).blockNumber))) - (await called)) / count;
  const gas = (await view.gasAfter(before)) / count;
  return { running, logs, figures: { eachMs, gas, startMs, serviceCpuMs, chainCpuMs, apiCpuMs } };
}

/** A store that has really settled one request, and holds `rows` more like it. */
async function storeWithHistory(rig, claim, rows) {
  const path = join(tempFolder(), "oracle.db");
  await rig.pileUp(claim, 1);
  const service = await rig.start({ ORACLE_DATABASE_URL: path, ORACLE_RPC_URL: socketUrl(rig.world.chain.url) });
  await settles(service, 1);
  await service.stop("SIGTERM");
  addSettledRows(path, rows);
  return path;
}

/** Otherwise the service's first commit would wait for the whole copy to reach the disk. */
function copyDurably(from, to) {
  copyFileSync(from, to);
  const file = openSync(to, "r+");
  fsyncSync(file);
  closeSync(file);
}

async function drainOnce(rig, count, history) {
  const snapshot = await rig.view.rpc("evm_snapshot");
  const folder = tempFolder();
  const store = join(folder, "oracle.db");
  if (history) copyDurably(history, store);
  const start = () => rig.start({ ORACLE_DATABASE_URL: store });
  const { running: service, logs, figures } = await timeDrain(rig, { count, topic: SETTLED, start });
  if (logs.some(({ data }) => Number(data) !== OUTCOME.fail)) throw new Error("a claim that should fail did not");
  await settles(service, count);
  const used = { peakMb: peakMb(service.pid), rpcCalls: (await metricOf(service, "rpc_calls_total")) / count };
  await service.stop("SIGTERM");
  rmSync(folder, { recursive: true });
  await rig.view.revert(snapshot);
  return { ...figures, ...used };
}

/** The medians of `rounds` drains of the same `count` failing claims, each by a newly started service. */
export function drainBacklog({ count, rounds, bareTurns, settledRows = 0 }) {
  return inRig(async (rig) => {
    const claim = await rig.claimOf(await rig.world.offer());
    const bareMs = await bareLoopMs(rig, bareTurns);
    const history = settledRows > 0 && (await storeWithHistory(rig, claim, settledRows));
    await rig.pileUp(claim, count);
    const runs = [];
    while (runs.length < rounds) runs.push(await drainOnce(rig, count, history));
    if (history) rmSync(history);
    return { ...medians(runs), bareMs };
  });
}
