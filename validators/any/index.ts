import { describeRules, judgeAtLeast, rulesOption } from "../../src/sdk/combine.js";
import { defineValidator, type Rule } from "../../src/sdk/index.js";

export default defineValidator<{ of: Rule[]; atLeast: number }>({
  name: "any",
  description: "The claimer meets one of several rules, or a least number of them.",
  options: {
    type: "object",
    required: ["of"],
    additionalProperties: false,
    properties: {
      of: { ...rulesOption, description: "The rules, which are judged in this order until the outcome is settled." },
      atLeast: { type: "integer", minimum: 1, default: 1, description: "How many of them must be met." },
    },
  },
  starter: `organization: 0
title: Pass either challenge
validator: any
options:
  atLeast: 1 # how many of the rules must be met
  of:
    - validator: passed
      options: { validationId: 0 }
    - validator: passed
      options: { validationId: 1 }
`,
  lint: ({ of, atLeast }) =>
    atLeast > of.length ? [{ path: ["atLeast"], message: `must be at most ${of.length}, the number of rules` }] : [],
  describe: ({ of, atLeast }, describeRule) =>
    `${atLeast > 1 ? `At least ${atLeast}` : "One"} of: ${describeRules(of, describeRule)}`,
  judge: (context) => judgeAtLeast(context, context.options.of, context.options.atLeast),
});
