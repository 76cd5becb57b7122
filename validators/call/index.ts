import type { ParamType } from "ethers";
import { decodeValues } from "../../src/sdk/abi/decode.js";
import { matchNames, nameValue } from "../../src/sdk/abi/names.js";
import { AbiProblem, abiProblems, parseFunction, tupleOf } from "../../src/sdk/abi/signatures.js";
import { checkNoSecrets, checkValues, describeValue, fillValues } from "../../src/sdk/abi/values.js";
import { excerpt, excerptJson } from "../../src/sdk/excerpt.js";
import { describeExpect, type Expectation, judgeExpect } from "../../src/sdk/expect.js";
import type { InputValue, Json, JudgeContext, Verdict } from "../../src/sdk/index.js";
import { defineValidator, fail } from "../../src/sdk/index.js";
import { chainOf, chainOption, describeChain, encodeCall, failForNoResult } from "../../src/sdk/on-chain.js";
import { describeRevert, matchRevert, type Reverts, wantedError } from "./revert.js";

interface Options {
  address: string;
  function: string;
  args?: Json[];
  from?: string;
  reverts?: Reverts;
  expect?: Expectation[];
  chain?: string;
}

export default defineValidator<Options>({
  name: "call",
  description: "A contract's function gives the expected result, or the expected revert.",
  options: {
    type: "object",
    required: ["address", "function"],
    additionalProperties: false,
    properties: {
      address: { type: "string", format: "address", description: "The contract. An address without code fails." },
      function: {
        type: "string",
        maxLength: 4000,
        description: "Its signature, such as `balanceOf(address) returns (uint256)`.",
      },
      args: { type: "array", maxItems: 64, description: "A value for each parameter. A list or a tuple is a list." },
      from: { type: "string", format: "address", description: "Who calls, such as `{{claimer}}`." },
      reverts: {
        description: "The call must revert: `true` for any revert, or give `message` or `error`.",
        type: ["boolean", "object"],
        minProperties: 1,
        maxProperties: 1,
        additionalProperties: false,
        properties: {
          message: { type: "string", description: "The whole message of a `require` or `revert`." },
          error: {
            type: "string",
            maxLength: 4000,
            description: "A custom error, such as `TooLow(uint256 needed)`. `expect` reads its arguments as `result`.",
          },
        },
      },
      expect: {
        $ref: "expect",
        description: "Tests on `{result}`: one value stands bare, several are reached as `result[0]` or `result.name`.",
      },
      chain: chainOption,
    },
  },
  unfilled: ["function", "args"],
  starter: `organization: 0
title: Stake 100 tokens
validator: call
options:
  address: "0x0000000000000000000000000000000000000000" # the contract
  function: stakeOf(address) returns (uint256)
  args: ["{{claimer}}"]
  expect: # without tests, any call that does not revert passes
    - { path: result, gte: 100e18 } # in the contract's own units
`,
  lint: (options) =>
    abiProblems(
      () => checkValues(parseFunction(options.function).inputs, options.args ?? [], ["args"]),
      () => checkNoSecrets(options, ["address", "args", "from"]),
      () => options.reverts && wantedError(options.reverts),
    ).concat(lintResult(options)),
  describe(options) {
    const call = `${parseFunction(options.function).name}(${(options.args ?? []).map(describeValue).join(", ")})`;
    const must = options.reverts ? describeRevert(options.reverts) : "succeed";
    const tests = options.expect?.length ? `, so that ${describeExpect(options.expect)}` : "";
    return `Calling ${call} at ${options.address}${describeChain(options)} must ${must}${tests}`;
  },
  async judge(context) {
    const { options } = context;
    const fragment = parseFunction(options.function);
    const to = options.address.toLowerCase();
    const data = encodeCall(fragment, fillValues(context, fragment.inputs, options.args ?? [], ["args"]));
    const chain = await chainOf(context);
    const reply = await chain.call({ to, data, ...(options.from && { from: options.from.toLowerCase() }) });

    // A call to an address without code succeeds, and returns nothing.
    if (!reply.reverted && reply.data === "0x" && (await chain.getCode(to)) === "0x") {
      return fail(`there is no contract at ${to}`, {}, { noData: true });
    }
    if (options.reverts) {
      const values = reply.reverted ? matchRevert(options.reverts, reply.data) : undefined;
      if (values) return judgeResult(context, wantedError(options.reverts)?.inputs ?? [], values);
      const evidence = { reverted: reply.reverted, data: excerpt(reply.data) };
      return fail(
        `${fragment.name} at ${to} did not ${options.reverts === true ? "revert" : "revert as expected"}`,
        evidence,
      );
    }
    const values = reply.reverted ? undefined : decodeValues(fragment.outputs, reply.data);
    return values ? judgeResult(context, fragment.outputs, values) : failForNoResult(chain, to, fragment, reply);
  },
});

function judgeResult(context: JudgeContext<Options>, types: readonly ParamType[], values: InputValue[]): Verdict {
  const [type, value] = types.length === 1 ? [types[0]!, values[0]!] : [tupleOf(types), values];
  const result = nameValue(type, value);
  const tests = matchNames(context.options.expect, "result", type);
  return judgeExpect(context, tests, { result }, { result: excerptJson(result, 2000) });
}

function lintResult({ expect, reverts, function: signature }: Options) {
  if (!expect?.length) return [];
  return abiProblems(() => {
    const types = reverts ? wantedError(reverts)?.inputs : parseFunction(signature).outputs;
    if (types?.length) return;
    const fix = reverts ? "name an error that has arguments" : 'end the function with "returns (…)"';
    throw new AbiProblem(["expect"], `has no result to read: ${fix}`);
  }).filter(({ path }) => path[0] === "expect");
}
