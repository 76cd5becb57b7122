import type { Draw } from "./draw.js";
import type { Run } from "./run.js";

const bytesOf = (hex: string) => Buffer.from(hex.slice(2), "hex");

/** Each job loads its own libraries, so that reading code does not pay for loading an EVM. */
const JOBS = {
  inspect: async (code: string) => (await import("../bytecode/facts.js")).gatherFacts(bytesOf(code)),
  purity: async (code: string) => (await import("../bytecode/purity.js")).analysePurity(bytesOf(code)),
  draw: async (draw: Draw) => (await import("./draw.js")).drawCalls(draw),
  run: async (run: Run) => (await import("./run.js")).runCalls(run),
};

export type Jobs = typeof JOBS;

export interface Task {
  job: keyof Jobs;
  argument: unknown;
}

/** The worker's entry. */
export default function doJob({ job, argument }: Task): Promise<unknown> {
  return JOBS[job](argument as never);
}
