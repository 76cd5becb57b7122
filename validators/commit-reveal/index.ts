import { ZeroAddress } from "ethers";
import { abiProblems } from "../../src/sdk/abi/signatures.js";
import { templatesOf } from "../../src/sdk/abi/values.js";
import { checkCommitted, commitmentHash, type CommittedOptions } from "../../src/sdk/commitment.js";
import type { ChainReader, OptionProblem, Rule } from "../../src/sdk/index.js";
import { defineValidator, fail, pass, VerdictError } from "../../src/sdk/index.js";
import { readContract } from "../../src/sdk/on-chain.js";
import { lastingError } from "../../src/sdk/verdict.js";
import { describeTiming, type Moment, parseTime, type Timing, untimely } from "./timing.js";

interface Options extends CommittedOptions, Timing {
  contract: string;
  committer: "claimer" | "anyone";
  then?: Rule;
}

const GET_COMMITMENT = "getCommitment(address, bytes32) returns (uint64, uint64)";
const TIME = "A time with its zone, such as 2030-03-31T18:00:00Z.";

export default defineValidator<Options>({
  name: "commit-reveal",
  description: "The claimer committed to their input on chain earlier, and reveals it in time.",
  options: {
    type: "object",
    required: ["contract", "salt"],
    additionalProperties: false,
    properties: {
      contract: { type: "string", format: "address", description: "The Commitments contract." },
      types: {
        type: "array",
        maxItems: 32,
        items: { type: "string", maxLength: 500 },
        description: "The ABI types of `values`.",
      },
      values: {
        type: "array",
        maxItems: 32,
        description:
          "What is committed to: the hash is `keccak256(abi.encode(claimer, ...values, salt))`. " +
          "`{ codeHashOf: ADDRESS }` stands for the hash of the code at that address.",
      },
      salt: { type: "string", description: "The input that hides the values, declared as bytes32 or uint256." },
      committer: {
        enum: ["claimer", "anyone"],
        default: "claimer",
        description: "Who must have sent the commitment. With `anyone`, the earliest one counts.",
      },
      waitBlocks: {
        type: "integer",
        minimum: 1,
        default: 1,
        description: "The least number of blocks from the commitment to the request.",
      },
      waitSeconds: { type: "integer", minimum: 1, description: "The least time from the commitment to the request." },
      withinSeconds: { type: "integer", minimum: 1, description: "The most time from the commitment to the request." },
      commitBy: { type: "string", description: `A later commitment fails. ${TIME}` },
      deadline: { type: "string", description: `A later request fails. ${TIME}` },
      then: { $ref: "rule", description: "The rule that judges the revealed input. Its score is passed on." },
    },
  },
  unfilled: ["types", "values", "salt", "commitBy", "deadline"],
  starter: `organization: 0
title: Name the capital of Australia
validator: commit-reveal
input:
  - { name: answer, type: string }
  - { name: salt, type: bytes32 } # "validator-oracle commit" makes one
options:
  contract: "0x0000000000000000000000000000000000000000" # the Commitments contract
  types: [string]
  values: ["{{input.answer}}"] # hashed between the claimer and the salt
  salt: "{{input.salt}}"
  commitBy: 2030-03-31T18:00:00Z # a reveal is public, so close commitments
  waitSeconds: 600
  then: # judges what was revealed
    validator: hash
    options:
      types: [string]
      values: ["{{input.answer}}"]
      packed: true
      expect:
        - { path: hash, equals: "0x20de037cfab73cd0f62c9ebbbabe6ba8cd28c6e302b144cd352bbc536b306849" }
`,
  lint: (options) => [...abiProblems(() => checkCommitted(options)), ...lintRest(options)],
  describe(options, describeRule) {
    const by = options.commitBy ? ` by ${options.commitBy}` : "";
    const then = options.then ? `. Then: ${describeRule(options.then)}` : "";
    return `Commit to your answer${by}, and reveal it ${describeTiming(options)}${then}`;
  },
  async judge(context) {
    const { options, chain, claimer } = context;
    const hash = await commitmentHash(context, options, (address) => chain.getCode(address));
    const committer = options.committer === "anyone" ? ZeroAddress : claimer;
    const committed = await readCommitment(chain, options.contract, committer, hash);
    if (!committed) return fail("the revealed input matches no commitment of this claimer", { hash }, { noData: true });

    const commitment = { hash, blockNumber: committed.number, timestamp: committed.timestamp };
    const reason = untimely(options, committed, await chain.getBlock());
    if (reason) return fail(reason, { commitment }, { noData: true });
    if (!options.then) return pass({ commitment }, { reason: "the reveal matches its commitment" });
    const verdict = await context.judge(options.then);
    return { ...verdict, evidence: { ...verdict.evidence, commitment } };
  },
});

async function readCommitment(chain: ChainReader, contract: string, committer: string, hash: string) {
  try {
    const [number, timestamp] = await readContract(chain, contract, GET_COMMITMENT, [committer, hash]);
    return timestamp === 0n ? undefined : ({ number: Number(number), timestamp: Number(timestamp) } satisfies Moment);
  } catch (thrown) {
    if (!(thrown instanceof VerdictError)) throw thrown;
    // The config names this contract, so the claimer is not at fault.
    const reason = `the config's contract is not a Commitments contract: ${thrown.message}`;
    throw lastingError(reason);
  }
}

function lintRest(options: Options): OptionProblem[] {
  const problems: OptionProblem[] = [];
  const add = (option: keyof Options, message: string) => problems.push({ path: [option], message });
  for (const option of ["commitBy", "deadline"] as const) {
    const time = options[option];
    if (time !== undefined && Number.isNaN(parseTime(time))) add(option, `must be a${TIME.slice(1, -1)}`);
  }
  if (templatesOf(options.contract).length > 0)
    add("contract", "must be a fixed address: another contract could give any date");
  if (options.withinSeconds === undefined) return problems;
  if (options.withinSeconds < (options.waitSeconds ?? 0)) add("withinSeconds", "must not be less than waitSeconds");
  if (options.committer === "anyone") {
    add("withinSeconds", "needs `committer: claimer`, or whoever copies a hash could start its clock early");
  }
  return problems;
}
