import { createHash } from "node:crypto";
import { isHexString } from "ethers";
import { refuseCode } from "../../src/sdk/bytecode/inspect.js";
import { attempt, casesOf, seedOf } from "../../src/sdk/evm/attempt.js";
import { inWorker } from "../../src/sdk/evm/in-worker.js";
import type { TaskOptions } from "../../src/sdk/evm/task.js";
import type { ChainReader, Claim, JudgeContext, Rule, Verdict } from "../../src/sdk/index.js";
import { fail } from "../../src/sdk/index.js";
import { createRecent } from "../../src/sdk/recent.js";
import { wholeTemplate } from "../../src/sdk/templates.js";
import { lastingError } from "../../src/sdk/verdict.js";

export interface Options extends TaskOptions {
  address: string;
  recipient?: string;
  eligible?: Rule;
}

export type Context = JudgeContext<Options>;

/** The request that is being judged, or an earlier one. */
export interface Entry extends Pick<Claim, "claimer" | "requestId" | "sequence" | "input"> {
  blockNumber: number;
  blockHash: string;
}

/** A block's hash fixes all that a verdict here rests on, so forgetting one costs only time. */
const verdicts = createRecent<Verdict>(2000);

/** The address that an option such as "{{input.solution}}" stands for in an entry. */
export function addressIn({ input }: Pick<Entry, "input">, template: string): string {
  const value = input[wholeTemplate(template)?.replace("input.", "") ?? ""];
  if (isHexString(value, 20)) return value.toLowerCase();
  throw lastingError(`the config must declare ${template} as an address`);
}

/** Judges an entry at its own block, in all but its rank. A pass has the entry's gas as its score. */
export function qualify(context: Context, entry: Entry): Promise<Verdict> {
  return remembered(context, entry, "qualify", async () => {
    const { options } = context;
    const chain = await context.chain.at(entry.blockNumber);
    const address = addressIn(entry, options.address);
    const code = await chain.getCode(address);
    const refusal = refuseCode(address, code, options.maxSize);
    if (refusal) return refusal;

    const { claimer, requestId, sequence, input } = entry;
    const eligible =
      options.eligible && (await context.judge(options.eligible, { claimer, requestId, sequence, input, chain }));
    if (eligible && eligible.outcome !== "pass") return eligible;
    const { impurity } = await inWorker(context, "purity", code);
    if (impurity) return fail(`the code is not pure: ${impurity.reason}`, { address, impurity });
    return run(context, chain, code, entry);
  });
}

/** Runs a settled pass again. Pure code cannot remove itself, so this needs no state of the pass's own old block. */
export function runAgain(context: Context, entry: Entry): Promise<Verdict> {
  return remembered(context, entry, "run", () => runOnCallsOf(context, entry, entry));
}

/** Runs one entry's code on the calls that were drawn for another, or for itself. */
export async function runOnCallsOf(context: Context, owner: Entry, drawnFor: Entry): Promise<Verdict> {
  const code = await context.chain.getCode(addressIn(owner, context.options.address));
  return run(context, context.chain, code, drawnFor);
}

async function run(context: Context, chain: ChainReader, code: string, drawnFor: Entry): Promise<Verdict> {
  const seed = seedOf(drawnFor.blockHash, drawnFor.requestId);
  const cases = await casesOf({ ...context, chain }, context.options, { seed, seesChain: false });
  return attempt(context, { code }, cases, context.options.maxGas);
}

async function remembered(
  context: Context,
  entry: Entry,
  step: string,
  judge: () => Promise<Verdict>,
): Promise<Verdict> {
  // A dry run has no sequence, and its requestId does not stand for its input.
  if (entry.sequence === undefined) return judge();
  const options = createHash("sha256").update(JSON.stringify(context.options)).digest("hex");
  const key = `${step}:${entry.blockHash}:${entry.requestId}:${options}`;
  const verdict = verdicts.get(key) ?? (await judge());
  if (verdict.outcome !== "error") verdicts.set(key, verdict);
  return verdict;
}
