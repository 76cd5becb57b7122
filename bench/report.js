import { cpus, loadavg, release, totalmem, type } from "node:os";

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median of each figure over several runs. */
export const medians = (runs) =>
  Object.fromEntries(Object.keys(runs[0]).map((name) => [name, median(runs.map((run) => run[name]))]));

function show(cell = "") {
  if (typeof cell !== "number") return cell;
  return cell.toLocaleString("en-US", cell >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}

export const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows]
    .map((row) => `| ${head.map((_, at) => show(row[at])).join(" | ")} |`)
    .join("\n");

const verdict = (met) => (met ? "yes" : "**no**");
export const atMost = (name, figure, limit) => [name, figure, `at most ${show(limit)}`, verdict(figure <= limit)];
export const atLeast = (name, figure, limit) => [name, figure, `at least ${show(limit)}`, verdict(figure >= limit)];

/** Takes rows of `atMost` and `atLeast`, and `[name, figure]` for what has no target. */
export const targets = (rows) => table(["figure", "measured", "target", "met"], rows);

export function machine() {
  const hardware = `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB`;
  return `${hardware}, ${type()} ${release()}, Node ${process.versions.node}; load ${show(loadavg()[0])} at the start.`;
}
