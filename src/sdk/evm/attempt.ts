import { keccak256 } from "ethers/crypto";
import { concat, dataLength } from "ethers/utils";
import { excerpt } from "../excerpt.js";
import { fail, lastingError, pass, type Verdict } from "../verdict.js";
import { type CallContext, callContract, type Contract } from "./call-contract.js";
import { inWorker } from "./in-worker.js";
import type { CallOutcome } from "./run.js";
import type { Case, TaskOptions } from "./task.js";

export interface NamedCase extends Case {
  /** How a reason, which anyone can read, refers to it. A fixed case may hold a secret, so it has only its number. */
  name: string;
}

const REFERENCE_GAS = 100_000_000;

/** The block's hash covers the request itself, so the claimer cannot know it when they ask. */
export function seedOf(blockHash: string, requestId: string): string {
  return keccak256(concat([blockHash, requestId]));
}

/** The fixed cases, then those that the seed draws, with the reference's answers. */
export async function casesOf(
  context: CallContext,
  { cases = [], random }: TaskOptions,
  { seed, seesChain }: { seed: string; seesChain: boolean },
): Promise<NamedCase[]> {
  const fixed = cases.map((given, index) => ({ ...given, name: `case ${index + 1}` }));
  if (!random) return fixed;

  const { reference, ...shape } = random;
  const address = reference.address?.toLowerCase();
  const code = address === undefined ? (reference.code ?? "0x") : await context.chain.getCode(address);
  if (code === "0x") blameReference("has no code");
  const calls = await inWorker(context, "draw", { ...shape, seed });
  const answers = await callContract(context, { code, address: seesChain ? address : undefined }, calls, REFERENCE_GAS);

  const drawn = answers.flatMap((answer, index) => {
    const data = calls[index] ?? "0x";
    const name = `the random call ${excerpt(data, 140)}`;
    if (answer.end === "reverted") return [];
    if (answer.end !== "returned") blameReference(`did not return or revert on ${name}`);
    return [{ data, returns: answer.data, name }];
  });
  if (drawn.length === 0) blameReference("reverted on every random call");
  return [...fixed, ...drawn];
}

function blameReference(what: string): never {
  throw lastingError(`the reference contract ${what}`);
}

/** Passes, with the gas of all cases as its score, when the contract answers each of them within `maxGas`. */
export async function attempt(
  context: CallContext,
  contract: Contract,
  cases: NamedCase[],
  maxGas: number,
): Promise<Verdict> {
  const calls = cases.map(({ data }) => data);
  const outcomes = await callContract(context, contract, calls, maxGas);
  for (const [index, { name, data, returns }] of cases.entries()) {
    // A run ends early only at an outcome that is a fault.
    const outcome = outcomes[index] as CallOutcome;
    const fault = faultOf(outcome, returns, maxGas);
    if (fault === undefined) continue;
    const evidence = { data: excerpt(data), expected: excerpt(returns), end: outcome.end, got: excerpt(outcome.data) };
    return fail(`${name} ${fault}`, evidence);
  }
  const gasByCase = outcomes.map((outcome) => outcome.gas);
  const gas = gasByCase.reduce((sum, used) => sum + used, 0);
  return pass(
    { gas, gasByCase },
    {
      reason: `every call was answered correctly, for ${gas} gas`,
      score: { value: gas, ranking: "lowest", unit: "gas" },
    },
  );
}

function faultOf({ end, data }: CallOutcome, returns: string, maxGas: number): string | undefined {
  if (end === "out of gas") return `ran out of gas: all calls together may use ${maxGas}`;
  if (end === "reverted") return "reverted";
  if (end === "halted") return `halted: ${data}`;
  if (data === returns.toLowerCase()) return undefined;
  const isSameNumber = data !== "0x" && returns !== "0x" && BigInt(data) === BigInt(returns);
  if (!isSameNumber) return "returned the wrong answer";
  return `returned the right number in ${dataLength(data)} bytes, but must return exactly ${dataLength(returns)}`;
}
