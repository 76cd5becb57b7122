import { dataSlice, getBytes, toUtf8Bytes } from "ethers";
import { decodeValues } from "../../src/sdk/abi/decode.js";
import { matchNames, nameValues } from "../../src/sdk/abi/names.js";
import { AbiProblem, abiProblems, parseFunction, tupleOf } from "../../src/sdk/abi/signatures.js";
import { checkNoSecrets } from "../../src/sdk/abi/values.js";
import { excerptJson } from "../../src/sdk/excerpt.js";
import { describeExpect, type Expectation, judgeExpect, withBytes } from "../../src/sdk/expect.js";
import type { ChainReader, JsonObject, MinedTransaction } from "../../src/sdk/index.js";
import { defineValidator, fail } from "../../src/sdk/index.js";
import { readMetadata } from "../../src/sdk/metadata-file.js";
import { explainCall } from "../../src/sdk/natspec/explain.js";
import { chainOf, chainOption, describeChain } from "../../src/sdk/on-chain.js";

interface Options {
  hash: string;
  to?: string;
  function?: string;
  status: "succeeded" | "reverted" | "any";
  fromBlock?: string;
  metadata?: string | JsonObject;
  expect?: Expectation[];
  chain?: string;
}

export default defineValidator<Options>({
  name: "transaction",
  description: "The claimer sent a transaction of a given kind, and names it by its hash.",
  options: {
    type: "object",
    required: ["hash"],
    additionalProperties: false,
    properties: {
      hash: { type: "string", format: "bytes32", description: "The transaction's hash: an input of type bytes32." },
      to: { type: "string", format: "address", description: "Where it must have been sent." },
      function: {
        type: "string",
        maxLength: 4000,
        description: "What it must have called, such as `donate(uint256 project)`.",
      },
      status: {
        enum: ["succeeded", "reverted", "any"],
        default: "succeeded",
        description: "How it must have ended.",
      },
      fromBlock: {
        type: "string",
        format: "uint",
        description: "The first block in which it may have been mined.",
      },
      metadata: {
        type: ["string", "object"],
        description: "The target's Solidity metadata. The evidence then holds the call's NatSpec `notice`.",
      },
      expect: {
        $ref: "expect",
        description:
          "Tests on `{to, value, gasPrice, gasUsed, nonce, status, blockNumber, timestamp, contractAddress, data, " +
          "args}`. Amounts are in wei; `args` needs `function`.",
      },
      chain: chainOption,
    },
  },
  unfilled: ["function", "metadata"],
  starter: `organization: 0
title: Donate to project 7
validator: transaction
input:
  - { name: transaction, type: bytes32 }
options:
  hash: "{{input.transaction}}" # it must be the claimer's own, and have succeeded
  to: "0x0000000000000000000000000000000000000000"
  function: donate(uint256 project)
  fromBlock: 0 # where the campaign begins, so that old transactions do not count
  expect:
    - { path: args.project, equals: 7 }
    - { path: value, gte: 1e16 } # in wei
`,
  lint: (options) =>
    abiProblems(
      () => options.function === undefined || parseFunction(options.function),
      () => checkNoSecrets(options, ["hash", "to", "fromBlock"]),
      () => checkMetadata(options),
      () => {
        if (options.function || !options.expect?.some(({ path }) => /^(\$\.)?args\b/.test(path))) return;
        throw new AbiProblem(["expect"], "reads `args`, which only `function` can decode");
      },
    ),
  describe(options) {
    return [
      `Send a transaction${describeChain(options)}`,
      options.to ? ` to ${options.to}` : "",
      options.function ? ` that calls ${parseFunction(options.function).name}` : "",
      options.status === "reverted" ? " and have it revert" : "",
      Number(options.fromBlock ?? 0) === 0 ? "" : `, in block ${options.fromBlock} or later`,
      options.expect?.length ? `, so that ${describeExpect(options.expect)}` : "",
    ].join("");
  },
  async judge(context) {
    const { options } = context;
    const hash = options.hash.toLowerCase();
    const chain = await chainOf(context);
    const sent = await chain.getTransaction(hash);
    if (!sent) return fail("no such transaction was mined by the time of the request", { hash }, { noData: true });
    if (sent.from !== context.claimer) return fail("the claimer did not send it", { hash }, { noData: true });

    const { to, value, gasPrice, gasUsed, nonce, blockNumber, contractAddress, data } = sent;
    const fragment = options.function === undefined ? undefined : parseFunction(options.function);
    const calls = fragment && to !== null && data.startsWith(fragment.selector);
    const values = calls ? decodeValues(fragment.inputs, dataSlice(data, 4)) : undefined;
    const args = fragment && values && nameValues(fragment.inputs, values);
    const status = sent.succeeded ? "succeeded" : "reverted";
    const { timestamp } = await chain.getBlock(blockNumber);
    const facts = { to, value, gasPrice, gasUsed, nonce, status, blockNumber, timestamp, contractAddress, args, data };
    const evidence = { hash, transaction: excerptJson(facts, 2000), ...(await explain(chain, options, sent)) };

    if (options.to && to !== options.to.toLowerCase()) return fail(`it was not sent to ${options.to}`, evidence);
    if (fragment && !args) return fail(`it does not call ${fragment.format()}`, evidence);
    if (options.status !== "any" && status !== options.status) return fail(`the transaction ${status}`, evidence);
    if (blockNumber < Number(options.fromBlock ?? 0))
      return fail(`it is older than block ${options.fromBlock}`, evidence);
    const tests = fragment ? matchNames(options.expect, "args", tupleOf(fragment.inputs)) : options.expect;
    return judgeExpect(context, tests, { ...facts, data: withBytes(data) }, evidence);
  },
});

const textOf = (metadata: string | JsonObject) => (typeof metadata === "string" ? metadata : JSON.stringify(metadata));

function checkMetadata({ metadata }: Options): void {
  try {
    if (metadata !== undefined) readMetadata(textOf(metadata));
  } catch (thrown) {
    throw new AbiProblem(["metadata"], (thrown as Error).message);
  }
}

/** The sentence is only evidence, so metadata that does not fit changes no outcome. */
async function explain(chain: ChainReader, { metadata }: Options, { to, data, from, value }: MinedTransaction) {
  if (metadata === undefined || to === null) return {};
  const code = getBytes(await chain.getCode(to));
  try {
    const { notice } = explainCall({
      metadata: toUtf8Bytes(textOf(metadata)),
      code,
      calldata: data,
      sender: from,
      value,
    });
    return { notice };
  } catch (thrown) {
    return { noticeProblem: (thrown as Error).message };
  }
}
