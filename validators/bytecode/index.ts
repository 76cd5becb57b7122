import { getBytes, keccak256 } from "ethers";
import { type CodeFacts, inspectAccount, MAX_CODE_BYTES, refuseCode } from "../../src/sdk/bytecode/inspect.js";
import { withoutTrailer } from "../../src/sdk/bytecode/trailer.js";
import { type DeployedBy, deployedBySchema, proveDeployer } from "../../src/sdk/deployer.js";
import { withBytes } from "../../src/sdk/expect.js";
import type { ChainReader, Expectation, Verdict } from "../../src/sdk/index.js";
import { defineValidator, describeExpect, fail, judgeExpect } from "../../src/sdk/index.js";

interface SameAs {
  address?: string;
  code?: string;
  ignoreTrailer: boolean;
}

interface Options {
  address: string;
  sameAs?: SameAs;
  deployedByClaimer?: DeployedBy;
  expect?: Expectation[];
}

export default defineValidator<Options>({
  name: "bytecode",
  description: "The code at an address has the expected size, hash, compiler, functions, opcodes or purity.",
  options: {
    type: "object",
    required: ["address"],
    additionalProperties: false,
    properties: {
      address: { description: "The contract. An address without code fails.", type: "string", format: "address" },
      sameAs: {
        description: "The code must equal this `code`, or the code at this `address`.",
        type: "object",
        additionalProperties: false,
        properties: {
          address: { description: "A contract to compare with.", type: "string", format: "address" },
          code: {
            description: "Deployed code to compare with.",
            type: "string",
            format: "hex",
            maxLength: 2 + 2 * MAX_CODE_BYTES,
          },
          ignoreTrailer: {
            description: "Leave out the compiler's trailer, which changes with every comment and file name.",
            type: "boolean",
            default: false,
          },
        },
      },
      deployedByClaimer: deployedBySchema,
      expect: { $ref: "expect", description: "Tests on what `inspect --json` prints." },
    },
  },
  starter: `organization: 0
title: Deploy a small, pure contract
validator: bytecode
input:
  - { name: contract, type: address }
options:
  address: "{{input.contract}}"
  # Without this, anyone could name another's contract.
  deployedByClaimer: true
  # "validator-oracle inspect CODE --json" shows all that can be tested.
  expect:
    - { path: pure, equals: true }
    - { path: size, lte: 1000 }
`,
  lint({ sameAs }) {
    const namesOne = !sameAs || (sameAs.address === undefined) !== (sameAs.code === undefined);
    return namesOne ? [] : [{ path: ["sameAs"], message: "needs either `address` or `code`" }];
  },
  describe({ sameAs, deployedByClaimer, expect }) {
    const trailer = sameAs?.ignoreTrailer ? " but for the trailer" : "";
    const same =
      sameAs && `the code is the same as ${sameAs.address ? `at ${sameAs.address}` : "the given code"}${trailer}`;
    const conditions = [same, describeExpect(expect)].filter(Boolean).join(" and ");
    return `${deployedByClaimer ? "Deploy" : "Name"} a contract${conditions && ` for which ${conditions}`}`;
  },
  async judge(context) {
    const { options, chain } = context;
    const address = options.address.toLowerCase();
    const code = await chain.getCode(address);
    const refusal =
      refuseCode(address, code) ??
      (await proveDeployer(context, address, options.deployedByClaimer)) ??
      (options.sameAs && (await compare(chain, code, options.sameAs)));
    if (refusal) return refusal;

    const facts = await inspectAccount(context, address, code);
    const { size, codeHash, metadata, pure, impurity, proxy } = facts;
    const evidence = { address, size, codeHash, metadata, pure, impurity, proxy };
    return withImpurity(judgeExpect(context, options.expect, withBytes(facts), evidence), facts);
  },
});

async function compare(chain: ChainReader, code: string, sameAs: SameAs): Promise<Verdict | undefined> {
  const other = sameAs.address === undefined ? (sameAs.code ?? "0x") : await chain.getCode(sameAs.address);
  if (other === "0x") return fail("there is no code to compare with", {}, { noData: true });
  const hashOf = (hex: string) => keccak256(sameAs.ignoreTrailer ? withoutTrailer(getBytes(hex)) : hex);
  const [found, wanted] = [hashOf(code), hashOf(other)];
  if (found === wanted) return undefined;
  return fail(`the code differs from ${sameAs.address ? `that at ${sameAs.address}` : "the given code"}`, {
    found,
    wanted,
  });
}

/** Claimers see only the reason, and need the offset to mend their code. */
function withImpurity(verdict: Verdict, { impurity }: CodeFacts): Verdict {
  const path = (verdict.evidence.test as Expectation | undefined)?.path ?? "";
  const failedOnPurity = verdict.outcome === "fail" && /^(\$\.)?pure$/.test(path);
  return failedOnPurity && impurity ? { ...verdict, reason: `${verdict.reason}: ${impurity.reason}` } : verdict;
}
