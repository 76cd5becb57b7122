import { describeRules, judgeAtLeast, rulesOption } from "../../src/sdk/combine.js";
import { defineValidator, type Rule } from "../../src/sdk/index.js";

export default defineValidator<{ of: Rule[] }>({
  name: "all",
  description: "The claimer meets every one of several rules.",
  options: {
    type: "object",
    required: ["of"],
    additionalProperties: false,
    properties: {
      of: { ...rulesOption, description: "The rules, which are judged in this order until one fails." },
    },
  },
  starter: `organization: 0
title: Pass the first challenge, and hold a coin
validator: all
options:
  of: # judged in order until one fails, so put what is cheap first
    - validator: passed
      options: { validationId: 0 }
    - validator: balance
      options: { atLeast: 1 }
`,
  describe: ({ of }, describeRule) => `All of: ${describeRules(of, describeRule)}`,
  judge: (context) => judgeAtLeast(context, context.options.of, context.options.of.length),
});
