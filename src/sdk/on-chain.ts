import { concat, FunctionFragment } from "ethers";
import { decodeValues } from "./abi/decode.js";
import { encodeValues } from "./abi/values.js";
import type { CallResult, ChainReader } from "./chain-reader.js";
import type { InputValue } from "./validator.js";
import { fail, type Verdict, VerdictError } from "./verdict.js";

/** The schema of the `chain` option of a validator that reads facts. */
export const chainOption = {
  type: "string",
  minLength: 1,
  maxLength: 64,
  description: "Another chain to read, by the name that the operator gave it. By default, the oracle contract's chain.",
};

export async function chainOf(context: { chain: ChainReader; options: { chain?: string } }): Promise<ChainReader> {
  return context.options.chain === undefined ? context.chain : context.chain.on(context.options.chain);
}

/** The end of a description: " on base", or nothing. */
export function describeChain({ chain }: { chain?: string }): string {
  return chain === undefined ? "" : ` on ${chain}`;
}

export function encodeCall(fragment: FunctionFragment, args: InputValue[]): string {
  return concat([fragment.selector, encodeValues(fragment.inputs, args)]);
}

/** What a function returns. Where the contract gives no such values, this ends the validator with a fail. */
export async function readContract(
  chain: ChainReader,
  to: string,
  signature: string,
  args: InputValue[] = [],
): Promise<InputValue[]> {
  const fragment = FunctionFragment.from(signature);
  const reply = await chain.call({ to, data: encodeCall(fragment, args) });
  const values = reply.reverted ? undefined : decodeValues(fragment.outputs, reply.data);
  if (values) return values;
  throw new VerdictError(await failForNoResult(chain, to, fragment, reply));
}

/** Says why a call gave no values. */
export async function failForNoResult(
  chain: ChainReader,
  to: string,
  fragment: FunctionFragment,
  reply: CallResult,
): Promise<Verdict> {
  const evidence = { reverted: reply.reverted, data: reply.data.slice(0, 2 + 2 * 1024) };
  const failWith = (reason: string) => fail(reason, evidence, { noData: true });
  if (reply.reverted) return failWith(`${fragment.name} reverted at ${to}`);
  if (reply.data === "0x" && (await chain.getCode(to)) === "0x") return failWith(`there is no contract at ${to}`);
  const wanted = fragment.outputs.map((type) => type.format()).join(", ");
  return failWith(`${fragment.name} at ${to} did not return (${wanted})`);
}
