import { refuseCode, sizeOf } from "../../src/sdk/bytecode/inspect.js";
import { type DeployedBy, deployedBySchema, proveDeployer } from "../../src/sdk/deployer.js";
import { attempt, casesOf, seedOf } from "../../src/sdk/evm/attempt.js";
import { describeTask, lintTask, type TaskOptions, taskProperties } from "../../src/sdk/evm/task.js";
import { defineValidator } from "../../src/sdk/validator.js";

interface Options extends TaskOptions {
  address: string;
  state: "chain" | "none";
  deployedByClaimer?: DeployedBy;
}

export default defineValidator<Options>({
  name: "execute",
  description: "A contract, run in a local EVM, returns the right answers within a limit on gas.",
  options: {
    type: "object",
    required: ["address"],
    additionalProperties: false,
    properties: {
      address: { description: "The contract to run.", type: "string", format: "address" },
      ...taskProperties,
      state: {
        description:
          "What the code sees: with `chain`, accounts and storage at the request's block; with `none`, only itself.",
        enum: ["chain", "none"],
        default: "chain",
      },
      deployedByClaimer: deployedBySchema,
    },
  },
  starter: `organization: 0
title: Deploy a contract that returns 42 to any call
validator: execute
input:
  - { name: solution, type: address }
options:
  address: "{{input.solution}}"
  # Without this, anyone could name another's contract.
  deployedByClaimer: true
  # Calls, and the exact bytes that each must return.
  cases:
    - data: "0x"
      returns: "0x000000000000000000000000000000000000000000000000000000000000002a"
  # Calls that the claimer cannot foresee, compared with a reference: its code, or its address.
  random:
    reference: { code: "0x602a60005260206000f3" }
    # function: sqrt(uint256)
    count: 8
  # For all calls together. The leaderboard ranks passes by the gas that they used.
  maxGas: 10000
`,
  lint: lintTask,
  describe: (options) => `${options.deployedByClaimer ? "Deploy" : "Name"} a contract that ${describeTask(options)}`,
  async judge(context) {
    const { options, chain } = context;
    const address = options.address.toLowerCase();
    const code = await chain.getCode(address);
    const refusal =
      refuseCode(address, code, options.maxSize) ?? (await proveDeployer(context, address, options.deployedByClaimer));
    if (refusal) return refusal;

    const seesChain = options.state === "chain";
    const seed = seedOf((await chain.getBlock()).hash, context.requestId);
    const cases = await casesOf(context, options, { seed, seesChain });
    const verdict = await attempt(context, { code, address: seesChain ? address : undefined }, cases, options.maxGas);
    const evidence = { address, size: sizeOf(code), ...(options.random && { seed }), ...verdict.evidence };
    return { ...verdict, evidence };
  },
});
