import type { JudgeContext, Rule } from "./validator.js";
import { error, fail, pass, type Verdict } from "./verdict.js";

/** The schema of the `of` option of `all` and `any`. */
export const rulesOption = { type: "array", minItems: 1, maxItems: 32, items: { $ref: "rule" } };

/**
 * Passes when `needed` of the rules do. They are judged in order and no further than is needed, because an API may use
 * up a claim when it is called.
 */
export async function judgeAtLeast(
  context: Pick<JudgeContext<unknown>, "judge">,
  rules: Rule[],
  needed: number,
): Promise<Verdict> {
  const verdicts: Verdict[] = [];
  const having = (outcome: Verdict["outcome"]) => verdicts.filter((verdict) => verdict.outcome === outcome);
  const spare = rules.length - needed;
  for (const rule of rules) {
    verdicts.push(await context.judge(rule));
    if (having("pass").length >= needed || having("fail").length > spare) break;
  }

  const [passes, fails, errors] = [having("pass"), having("fail"), having("error")];
  const evidence = { rules: verdicts.map((verdict, index) => innerEvidence(rules[index]!, verdict)) };
  if (passes.length >= needed) {
    const score = passes.find((verdict) => verdict.score)?.score;
    return pass(evidence, { reason: `${passes.length} of ${rules.length} rules are met`, ...(score && { score }) });
  }
  if (fails.length <= spare) {
    const retryAfterMs = Math.max(...errors.map((verdict) => verdict.retryAfterMs ?? 0));
    const retry = errors.some((verdict) => verdict.retry !== false);
    return error(reasonsOf(errors), evidence, { retry, ...(retryAfterMs > 0 && { retryAfterMs }) });
  }

  const wanted = needed === 1 ? "no rule is met" : `fewer than ${needed} rules are met`;
  const reason = spare === 0 ? reasonsOf(fails) : `${wanted}: ${reasonsOf(fails)}`;
  const certain = fails.filter((verdict) => !verdict.noData).length;
  if (certain > spare) return fail(reason, evidence);
  // It fails whatever the errors hide. But they may hide a fail on the merits, which `not` would turn into a pass.
  const hidden = errors.length + fails.filter(hidesError).length;
  return fail(reason, { ...(certain + hidden > spare && { hidesError: true }), ...evidence }, { noData: true });
}

/** Whether a fail for want of data might have been a fail on the merits, had every inner rule been judged. */
export function hidesError(verdict: Verdict): boolean {
  return verdict.outcome === "fail" && verdict.evidence.hidesError === true;
}

export function innerEvidence({ validator }: Rule, { outcome, reason, evidence }: Verdict): object {
  return { validator, outcome, reason, evidence };
}

function reasonsOf(verdicts: Verdict[]): string {
  return verdicts.map(({ reason }) => reason).join("; ");
}

/** "(1) Hold …; (2) Send …". A numbered list inside another stands in brackets, so that it is clear where it ends. */
export function describeRules(rules: Rule[], describeRule: (rule: Rule) => string): string {
  const nest = (text: string) => (text.includes("(1) ") ? `[${text}]` : text);
  return rules.map((rule, index) => `(${index + 1}) ${nest(describeRule(rule))}`).join("; ");
}
