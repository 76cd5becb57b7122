import { drainBacklog } from "../drain.js";
import { atMost, table, targets } from "../report.js";

export const title = "More requests, and a full store";

/** The target is "no slower", but no two drains take the same time. */
const NOISE = 1.1;

export async function measure({ backlog, rounds, bareTurns, settledRows }) {
  const small = await drainBacklog({ count: backlog, rounds, bareTurns });
  const full = await drainBacklog({ count: backlog, rounds, bareTurns, settledRows });
  const large = await drainBacklog({ count: backlog * 10, rounds: 1, bareTurns });
  const row = (count, rows, run) => [count, rows, run.eachMs, run.serviceCpuMs, run.chainCpuMs, run.peakMb];
  return [
    table(
      [
        "requests",
        "settled rows",
        "time for each, ms",
        "the service's CPU, ms",
        "the chain's CPU, ms",
        "peak memory, MB",
      ],
      [row(backlog, 0, small), row(backlog * 10, 0, large), row(backlog, settledRows, full)],
    ),
    targets([
      atMost("ten times the requests: time for each, as a ratio", large.eachMs / small.eachMs, 1.3),
      atMost("ten times the requests: peak memory, as a ratio", large.peakMb / small.peakMb, 1.3),
      atMost("a full store: time for each, as a ratio", full.eachMs / small.eachMs, NOISE),
    ]),
  ].join("\n\n");
}
