import { drainBacklog } from "../drain.js";
import { atLeast, atMost, targets } from "../report.js";

export const title = "A backlog";

export async function measure({ backlog, rounds, bareTurns }) {
  const drained = await drainBacklog({ count: backlog, rounds, bareTurns });
  return targets([
    ["requests", backlog],
    atMost("gas for a result", drained.gas, 9000),
    ["a turn of the bare loop, ms", drained.bareMs],
    ["results a second", 1000 / drained.eachMs],
    atLeast("times as fast as the bare loop", drained.bareMs / drained.eachMs, 10),
    atMost("peak memory, MB", drained.peakMb, 250),
    atMost("RPC calls for a request", drained.rpcCalls, 0.5),
    ["CPU for a result: the service, ms", drained.serviceCpuMs],
    ["CPU for a result: the chain, ms", drained.chainCpuMs],
    ["CPU for a result: the API and the benchmark, ms", drained.apiCpuMs],
    ["from launch to serving, ms", drained.startMs],
  ]);
}
