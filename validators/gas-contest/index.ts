import { ZeroAddress } from "ethers";
import { describeTask, lintTask, taskProperties } from "../../src/sdk/evm/task.js";
import { defineValidator, fail, type OptionProblem, pass } from "../../src/sdk/index.js";
import { wholeTemplate } from "../../src/sdk/templates.js";
import { addressIn, type Options, qualify, runOnCallsOf } from "./entry.js";
import { findLeader } from "./leader.js";

export default defineValidator<Options>({
  name: "gas-contest",
  description: "A pure contract returns the right answers for less gas than every earlier entry.",
  options: {
    type: "object",
    required: ["address"],
    additionalProperties: false,
    properties: {
      address: { description: "The input that names the entry's contract, as `{{input.NAME}}`.", type: "string" },
      recipient: {
        description:
          "The input that names whom the leaderboard credits, as `{{input.NAME}}`; the zero address means the " +
          "claimer. Rewards go only to the claimer.",
        type: "string",
      },
      eligible: { $ref: "rule", description: "A rule that an entry must pass to count, such as `commit-reveal`." },
      ...taskProperties,
    },
  },
  // They are filled for earlier entries too.
  unfilled: ["address", "recipient"],
  outermost: true,
  starter: `organization: 0
title: The cheapest contract that adds two numbers
validator: gas-contest
input:
  - { name: solution, type: address }
  - { name: salt, type: bytes32 }
options:
  address: "{{input.solution}}"
  # Commit before you deploy, and whoever copies your code is 64 blocks behind you.
  eligible:
    validator: commit-reveal
    options:
      contract: "0x0000000000000000000000000000000000000000" # the Commitments contract
      types: [bytes32]
      values: [{ codeHashOf: "{{input.solution}}" }]
      salt: "{{input.salt}}"
      committer: anyone
      waitBlocks: 64
  # Calls that the claimer cannot foresee, compared with a reference: its code, or its address.
  random:
    reference: { code: "0x6004356024350160005260206000f3" }
    function: add(uint128, uint128)
  maxGas: 100000 # for all calls together
`,
  lint: (options) => [...lintTask(options), ...lintTemplates(options)],
  describe(options, describeRule) {
    const eligible = options.eligible ? `. To count: ${describeRule(options.eligible)}` : "";
    return `Enter a pure contract that ${describeTask(options)}, and is cheaper than the leader's${eligible}`;
  },
  async judge(context) {
    const { options, claimer, requestId, sequence, input } = context;
    const block = await context.chain.getBlock();
    const entry = { claimer, requestId, sequence, input, blockNumber: block.number, blockHash: block.hash };
    const recipient = options.recipient === undefined ? ZeroAddress : addressIn(entry, options.recipient);
    const qualified = await qualify(context, entry);
    if (qualified.outcome !== "pass" || !qualified.score) return qualified;

    const gas = qualified.score.value;
    const leader = await findLeader(context);
    const evidence = {
      address: addressIn(entry, options.address),
      ...qualified.evidence,
      leader: leader ? { requestId: leader.entry.requestId, claimer: leader.entry.claimer, gas: leader.gas } : null,
    };
    if (leader && gas >= leader.gas)
      return fail(`the code uses ${gas} gas, and must beat the leader's ${leader.gas}`, evidence);

    // Otherwise a copy of the leader's code could win by drawing easier calls.
    const rerun = leader && options.random && (await runOnCallsOf(context, leader.entry, entry)).score;
    if (rerun && gas >= rerun.value) {
      return fail(`the code uses ${gas} gas, and the leader's uses ${rerun.value} on the same calls`, evidence);
    }
    const score = { ...qualified.score, entrant: recipient === ZeroAddress ? claimer : recipient };
    return pass(evidence, { reason: `the code leads with ${gas} gas`, score });
  },
});

function lintTemplates(options: Options): OptionProblem[] {
  const problems: OptionProblem[] = [];
  for (const name of ["address", "recipient"] as const) {
    const template = options[name];
    if (template === undefined || /^input\.\w+$/.test(wholeTemplate(template) ?? "")) continue;
    problems.push({ path: [name], message: 'must be one input, such as "{{input.solution}}"' });
  }
  for (const name of ["cases", "random"] as const) {
    if (!JSON.stringify(options[name] ?? null).includes("{{")) continue;
    problems.push({ path: [name], message: "must hold no template, since every entry has the same task" });
  }
  return problems;
}
