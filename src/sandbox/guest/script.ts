import { sendErrand } from "./host.js";

const READS = "getBlock getBalance getCode getStorage getTransactionCount call getLogs getTransaction".split(" ");

function chainReader(name?: string): object {
  const reads = READS.map((read): [string, unknown] => [
    read,
    (...args: unknown[]) => sendErrand("chain", name, read, args).answer,
  ]);
  return { ...Object.fromEntries(reads), on: chainReader };
}

/** What a `script` has beside the globals of a Functions source. */
export const scriptGlobals = {
  chain: chainReader(),
  pass: (evidence?: unknown) => ({ outcome: "pass", evidence }),
  fail: (reason?: unknown, evidence?: unknown) => ({ outcome: "fail", reason, evidence }),
};
