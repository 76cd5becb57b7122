import { ZeroHash } from "ethers";
import { abiProblems } from "../../src/sdk/abi/signatures.js";
import { checkNoSecrets } from "../../src/sdk/abi/values.js";
import { defineValidator, error, fail, pass } from "../../src/sdk/index.js";
import { chainOf, chainOption, describeChain, readContract } from "../../src/sdk/on-chain.js";

interface Options {
  validationId: string;
  oracle?: string;
  chain?: string;
}

export default defineValidator<Options>({
  name: "passed",
  description: "The claimer has passed another instance.",
  options: {
    type: "object",
    required: ["validationId"],
    additionalProperties: false,
    dependencies: { chain: ["oracle"] },
    properties: {
      validationId: {
        type: "string",
        format: "uint",
        description: "The other instance: for a challenge, its id.",
      },
      oracle: { type: "string", format: "address", description: "Its oracle contract. By default, this request's." },
      chain: chainOption,
    },
  },
  starter: `organization: 0
title: Pass the first challenge
validator: passed
options:
  validationId: 0 # the id of the other challenge
`,
  lint: (options) => abiProblems(() => checkNoSecrets(options, ["validationId", "oracle"])),
  describe: (options) =>
    `Pass instance ${options.validationId}${options.oracle ? ` of ${options.oracle}` : ""}${describeChain(options)}`,
  async judge(context) {
    const oracle = context.options.oracle?.toLowerCase() ?? context.oracle;
    if (!oracle) return error("no oracle contract is known: set ORACLE_ADDRESS", {}, { retry: false });
    const chain = await chainOf(context);
    const id = BigInt(context.options.validationId);
    const evidence = { oracle, validationId: id };
    const [passed] = await readContract(chain, oracle, "hasPassed(uint256, address) returns (bool)", [
      id,
      context.claimer,
    ]);
    if (passed) return pass(evidence, { reason: `has passed instance ${id}` });
    // Nobody has passed a mistyped id, which must not let everybody through a `not`.
    const [configHash] = await readContract(chain, oracle, "getInstance(uint256) returns (bytes32)", [id]);
    if (configHash === ZeroHash) return fail(`there is no instance ${id}`, evidence, { noData: true });
    return fail(`has not passed instance ${id}`, evidence);
  },
});
