import { keccak256, ripemd160, sha256 } from "ethers";
import { checkEncoding, type Encoding, encodingProperties, fillEncoding } from "../../src/sdk/abi/encoding.js";
import { AbiProblem, abiProblems } from "../../src/sdk/abi/signatures.js";
import { describeValue } from "../../src/sdk/abi/values.js";
import { describeExpect, type Expectation, judgeExpect, withBytes } from "../../src/sdk/expect.js";
import { defineValidator, fail } from "../../src/sdk/index.js";

const ALGORITHMS = { keccak256, sha256, ripemd160 };

interface Options extends Encoding {
  algorithm: keyof typeof ALGORITHMS;
  zeroBits?: number;
  expect?: Expectation[];
}

export default defineValidator<Options>({
  name: "hash",
  description: "The claimer's values have a given hash, or one that ends in enough zero bits.",
  options: {
    type: "object",
    required: ["types", "values"],
    additionalProperties: false,
    properties: {
      algorithm: { enum: Object.keys(ALGORITHMS), default: "keccak256", description: "The hash function." },
      ...encodingProperties,
      zeroBits: {
        type: "integer",
        minimum: 0,
        maximum: 256,
        description: "How many of the hash's lowest bits must be zero. Each one doubles the work.",
      },
      expect: { $ref: "expect", description: "Tests on `{hash}`, which is in hex." },
    },
  },
  unfilled: ["types", "values"],
  starter: `organization: 0
title: Do a little work
validator: hash
input:
  - { name: nonce, type: uint256 }
options:
  algorithm: keccak256 # or sha256, ripemd160
  types: [address, uint256, uint256]
  values: ["{{claimer}}", "{{validationId}}", "{{input.nonce}}"] # so that work cannot be copied or used twice
  zeroBits: 20 # about a million tries
`,
  lint: (options) =>
    abiProblems(
      () => checkEncoding(options),
      () => {
        if (options.algorithm !== "ripemd160" || (options.zeroBits ?? 0) <= 160) return;
        throw new AbiProblem(["zeroBits"], "must be at most 160, the size of a ripemd160 hash");
      },
    ),
  describe({ algorithm, values, zeroBits, expect }) {
    const musts = [zeroBits && `it ends in ${zeroBits} zero bits`, describeExpect(expect)].filter(Boolean);
    const hashed = `Give the values for the ${algorithm} of (${values.map(describeValue).join(", ")})`;
    return musts.length > 0 ? `${hashed}, so that ${musts.join(" and ")}` : hashed;
  },
  judge(context) {
    const { algorithm, zeroBits = 0, expect } = context.options;
    const hash = ALGORITHMS[algorithm](fillEncoding(context, context.options));
    if (BigInt.asUintN(zeroBits, BigInt(hash)) !== 0n) {
      return fail(`the hash does not end in ${zeroBits} zero bits`, { hash });
    }
    return judgeExpect(context, expect, withBytes({ hash }), { hash });
  },
});
