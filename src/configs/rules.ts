import { messageOf } from "../errors.js";
import { isRecord, type Json } from "../json.js";
import { lintExpect } from "../sdk/expect.js";
import type { InputDeclaration, OptionProblem, Rule, Validator } from "../sdk/validator.js";
import type { Path } from "../text/problem.js";
import { nearest, quote, suggest } from "../text/suggest.js";
import type { Validators } from "./config.js";
import { type Flaw, flawsOf } from "./schema-errors.js";
import { applySchema, type Part } from "./schema.js";
import { isTemplateName, templatesIn } from "./templates.js";

/** Each rule can cost calls to an API or a chain, and each pattern is compiled on the main thread, so they are few. */
const RULE_LIMITS = { depth: 8, count: 64, patterns: 100 } as const;

const CLAIM_TEMPLATES = ["claimer", "validationId", "requestId", "chainId"];

/** Validates a rule and those inside it, and gives their options their defaults in place. */
export function flawsOfRule(top: Rule, validators: Validators, input: InputDeclaration[]): Flaw[] {
  let [count, patterns] = [0, 0];

  function visit(rule: Rule, path: Path, depth: number): Flaw[] {
    if (depth > RULE_LIMITS.depth) return [{ path, message: `rules may be nested ${RULE_LIMITS.depth} deep at most.` }];
    if (++count > RULE_LIMITS.count) {
      return count === RULE_LIMITS.count + 1
        ? [{ path, message: `a config may hold ${RULE_LIMITS.count} rules at most.` }]
        : [];
    }
    const validator = validators.get(rule.validator);
    if (!validator) {
      const message = `unknown validator ${quote(rule.validator)}. ${suggest(rule.validator, [...validators.keys()])}`;
      return [{ path: [...path, "validator"], message }];
    }
    if (validator.outermost && depth > 1) {
      const message = `"${validator.name}" cannot stand inside another rule, since it takes every pass of the instance for its own. Make it the config's validator.`;
      return [{ path: [...path, "validator"], message }];
    }
    const { errors, parts } = applySchema(validator.options, rule.options, `the validator "${validator.name}"`);
    const inner = innerRulesAmong(parts);
    const own = flawsOf(errors, { data: rule.options, parts, noun: "option" });
    // What lints may take the schema's word for the shape of the options.
    if (errors.length === 0) own.push(...flawsOfTemplates(rule, validator, inner, input));
    const ownPatterns = patternsAmong(parts);
    if ((patterns += ownPatterns) > RULE_LIMITS.patterns && ownPatterns > 0) {
      own.push({ path: [], message: `a config may hold ${RULE_LIMITS.patterns} patterns at most, in all its rules.` });
    }
    if (own.length === 0) own.push(...lint(rule, validator, parts));
    return [
      ...own.map((flaw) => ({ ...flaw, path: [...path, "options", ...flaw.path] })),
      ...inner.flatMap((part) => visit(part.value as Rule, [...path, "options", ...part.path], depth + 1)),
    ];
  }

  return [...visit(top, [], 1), ...templatesInNames(top.options, ["options"], input)];
}

/** Only values are filled, so such a name would be sent as it is written. */
function templatesInNames(value: Json, path: Path, input: InputDeclaration[]): Flaw[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) =>
    templatesIn(key).some((name) => isTemplateName(name, input))
      ? [{ path, key, message: `the name ${quote(key)} holds a template, and templates fill only values.` }]
      : templatesInNames(member, [...path, Array.isArray(value) ? Number(key) : key], input),
  );
}

/** A valid rule and every rule inside it, each with its validator. */
export function rulesWithin(rule: Rule, validators: Validators): { rule: Rule; validator: Validator }[] {
  const validator = validators.get(rule.validator);
  if (!validator) return [];
  const { parts } = applySchema(validator.options, rule.options, `the validator "${validator.name}"`);
  return [
    { rule, validator },
    ...innerRulesAmong(parts).flatMap(({ value }) => rulesWithin(value as Rule, validators)),
  ];
}

/** Every string in a value, with its path, apart from those inside the values in `skipped`. */
export function* textsIn(value: Json, skipped = new Set<unknown>(), path: Path = []): Generator<[string, Path]> {
  if (typeof value === "string") yield [value, path];
  if (typeof value !== "object" || value === null || skipped.has(value)) return;
  for (const [key, member] of Object.entries(value)) {
    yield* textsIn(member, skipped, [...path, Array.isArray(value) ? Number(key) : key]);
  }
}

function innerRulesAmong(parts: Part[]): Part[] {
  return parts.filter(({ kind, value }) => {
    return kind === "rule" && isRecord(value) && typeof value.validator === "string" && isRecord(value.options);
  });
}

function patternsAmong(parts: Part[]): number {
  const tests = parts.flatMap(({ kind, value }): unknown[] => (kind === "expect" && Array.isArray(value) ? value : []));
  return tests.filter((test) => isRecord(test) && "matches" in test).length;
}

function lint(rule: Rule, validator: Validator, parts: Part[]): Flaw[] {
  const problems: OptionProblem[] = [];
  for (const { kind, path, value } of parts) {
    if (kind !== "expect" || !Array.isArray(value)) continue;
    const found = lintExpect(value as Parameters<typeof lintExpect>[0]);
    problems.push(...found.map((problem) => ({ ...problem, path: [...path, ...problem.path] })));
  }
  try {
    problems.push(...(validator.lint?.(rule.options) ?? []));
  } catch (error) {
    problems.push({ path: [], message: `"${validator.name}" cannot use these options: ${messageOf(error)}` });
  }
  return problems.map(({ path, message }) => ({ path, message: /[.?]$/.test(message) ? message : `${message}.` }));
}

function flawsOfTemplates(rule: Rule, validator: Validator, inner: Part[], input: InputDeclaration[]): Flaw[] {
  const inputs = input.map(({ name }) => `input.${name}`);
  const flaws: Flaw[] = [];
  for (const [text, path] of textsIn(rule.options, new Set(inner.map(({ value }) => value)))) {
    // Source code is left unfilled, and may hold double braces of its own.
    const mayBeCode = validator.unfilled?.includes(String(path[0])) && text.includes("\n");
    for (const name of new Set(templatesIn(text))) {
      if (isTemplateName(name, input)) continue;
      const [, group = "", member = ""] = /^([^.]*)\.(.*)$/s.exec(name) ?? [];
      const meantGroup = nearest(group, ["input", "secrets"]);
      const meant = [
        meantGroup && `${meantGroup}.${member}`,
        `input.${name}`,
        group === "input"
          ? `input.${nearest(
              member,
              input.map((each) => each.name),
            )}`
          : nearest(name, CLAIM_TEMPLATES),
      ].find((candidate) => candidate && isTemplateName(candidate, input));
      if (mayBeCode && !meant && !meantGroup) continue;
      const fix = meant
        ? `Did you mean {{${meant}}}?`
        : group === "input"
          ? `Declare it under input, as in "- { name: ${member.slice(0, 64)}, type: string }".`
          : `Choose from ${[...CLAIM_TEMPLATES, ...inputs, "secrets.NAME"].join(", ")}.`;
      flaws.push({ path, message: `unknown template ${quote(`{{${name}}}`)}. ${fix}` });
    }
  }
  return flaws;
}
