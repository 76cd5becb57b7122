import type { Rule } from "../sdk/validator.js";
import type { Config, Validators } from "./config.js";

const WORDS = new Map([
  ["claimer", "the claimer"],
  ["validationId", "the validation id"],
  ["requestId", "the request id"],
  ["chainId", "the chain id"],
]);

/** A config's rule in plain words. Anyone may read it: it is made without the secrets. */
export function describeConfig(config: Config, validators: Validators): string {
  function describeRule({ validator: name, options }: Rule): string {
    const validator = validators.get(name);
    if (!validator) return `Pass the validator "${name}"`;
    try {
      return validator.describe?.(options, describeRule) ?? validator.description;
    } catch {
      // A plugin's mistake in wording a rule must not keep the rule from being listed or judged.
      return validator.description;
    }
  }
  // The words quote the config, whose control characters would otherwise reach a terminal.
  return wordTemplates(describeRule(config.rule).replace(/\p{Cc}+/gu, " "));
}

/** A template that stands as a word becomes words; inside a URL or another word it becomes a `<placeholder>`. */
function wordTemplates(text: string): string {
  return text.replace(/("?)\{\{\s*([\w.-]+)\s*\}\}\1/g, (template, quote: string, name: string, at: number) => {
    const [, group, member] = /^(input|secrets)\.(.+)$/.exec(name) ?? [];
    const words = group === "secrets" ? "a secret" : group ? `the claimer's ${member}` : WORDS.get(name);
    if (words === undefined) return template;
    const end = at + template.length;
    const alone =
      /^[\s([]?$/.test(text.charAt(at - 1)) && /^(?:[\s,;)\]']|[.:]?(?:\s|$))/.test(text.slice(end, end + 2));
    if (!alone) return `${quote}<${group === "secrets" ? "secret" : (member ?? name)}>${quote}`;
    return at === 0 ? words.charAt(0).toUpperCase() + words.slice(1) : words;
  });
}
