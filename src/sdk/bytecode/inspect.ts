import type { ChainReader } from "../chain-reader.js";
import { inWorker, type WorkerContext } from "../evm/in-worker.js";
import { fail, type Verdict } from "../verdict.js";
import type { CodeFacts } from "./facts.js";
import { proxyInStorage } from "./proxy.js";

export type { CodeFacts };

/** Above what any chain lets a contract be. */
export const MAX_CODE_BYTES = 262_144;

export const sizeOf = (hex: string): number => (hex.length - 2) / 2;

/** The facts of code in 0x hex, gathered off the main thread. */
export function inspectCode(context: WorkerContext, code: string): Promise<CodeFacts> {
  return inWorker(context, "inspect", code);
}

/** The facts of an account's code, with what its storage says about being a proxy. */
export async function inspectAccount(
  context: WorkerContext & { chain: ChainReader },
  address: string,
  code: string,
): Promise<CodeFacts> {
  const facts = await inspectCode(context, code);
  if (facts.proxy?.kind === "eip1167" || !facts.opcodes.includes("DELEGATECALL")) return facts;
  return { ...facts, proxy: await proxyInStorage(context.chain, address) };
}

/** The fail for an account that has no code, or too much. */
export function refuseCode(address: string, code: string, maxSize = MAX_CODE_BYTES): Verdict | undefined {
  const size = sizeOf(code);
  if (size === 0) return fail(`there is no code at ${address}`, { address }, { noData: true });
  if (size <= maxSize) return undefined;
  // Our own limit says nothing about the rule, so `not` must not turn it into a pass.
  const more = { noData: maxSize === MAX_CODE_BYTES };
  return fail(`the code is ${size} bytes long, and may be ${maxSize}`, { address, size }, more);
}
