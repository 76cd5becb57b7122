import { sendErrand } from "./host.js";

const READS = "getBlock getBalance getCode getStorage getTransactionCount call getLogs getTransaction".split(" ");

function chainReader(name?: string): object {
  const reads = READS.map((read): [string, unknown] => [
    read,
    (...args: unknown[]) => sendErrand("chain", name, read, args).answer,
  ]);
  return { ...Object.fromEntries(reads), on: chainReader };
}

/** A misspelt name throws: as undefined, it would end in a fail that the claimer did not earn. */
export function refusingOthers(name: string, members: object): object {
  return new Proxy(members, {
    get(target, key) {
      // The language itself looks for these two on any object.
      if (key in target || typeof key === "symbol" || key === "then" || key === "toJSON") {
        return Reflect.get(target, key) as unknown;
      }
      throw new ReferenceError(`${name}.${key} is not declared in the config`);
    },
  });
}

/** What a `script` has beside the globals of a Functions source. */
export const scriptGlobals = {
  chain: chainReader(),
  pass: (evidence?: unknown) => ({ outcome: "pass", evidence }),
  fail: (reason?: unknown, evidence?: unknown) => ({ outcome: "fail", reason, evidence }),
};
