import { hidesError, innerEvidence } from "../../src/sdk/combine.js";
import { defineValidator, error, fail, pass, type Rule } from "../../src/sdk/index.js";

export default defineValidator<{ of: Rule }>({
  name: "not",
  description: "The claimer does not meet a rule.",
  options: {
    type: "object",
    required: ["of"],
    additionalProperties: false,
    properties: {
      of: {
        $ref: "rule",
        description: "The rule. Its `error` stays an `error`, and its fail for want of data stays a fail.",
      },
    },
  },
  starter: `organization: 0
title: For those who have not won before
validator: not
options:
  of: # one rule, not a list
    validator: passed
    options: { validationId: 0 }
`,
  describe: ({ of }, describeRule) => `Not this: ${describeRule(of)}`,
  async judge(context) {
    const { of } = context.options;
    const verdict = await context.judge(of);
    const evidence = { rule: innerEvidence(of, verdict) };
    if (verdict.outcome === "pass") return fail(`the ${of.validator} rule is met, and must not be`, evidence);
    if (hidesError(verdict)) return error(`an inner rule could not be judged, and ${verdict.reason}`, evidence);
    if (verdict.outcome === "error" || verdict.noData) return { ...verdict, evidence };
    return pass(evidence, { reason: `the ${of.validator} rule is not met: ${verdict.reason}` });
  },
});
