import type { Config, Secret, Validators } from "../configs/config.js";
import { describeConfig } from "../configs/describe.js";
import { hostsOf, secretNamesOf } from "../configs/needs.js";
import { MAX_CONFIG_BYTES } from "../configs/parse.js";
import { rulesWithin } from "../configs/rules.js";
import type { ConfigSummary } from "../sdk/client/api-types.js";
import { INPUT } from "./replies.js";
import { HASH, ID, listOf, orNull, TEXT } from "./schemas.js";

/** A config grows when it is escaped for JSON, and secrets may come with it. */
export const MAX_CONFIG_BODY_BYTES = 4 * MAX_CONFIG_BYTES;
export const CONFIG_TEXT = { type: "string", description: "the text of a config, in YAML or JSON" };

export const SUMMARY_FIELDS = {
  configHash: HASH,
  validatorParams: HASH,
  organization: ID,
  title: orNull(TEXT),
  validator: TEXT,
  description: TEXT,
  input: INPUT,
  secrets: listOf(TEXT),
  hosts: listOf(TEXT),
};

export function summaryOf(config: Config, validators: Validators): ConfigSummary {
  const { hash, organization, title = null, rule, input } = config;
  return {
    configHash: hash,
    validatorParams: hash,
    organization,
    title,
    validator: rule.validator,
    input,
    description: describeConfig(config, validators),
    secrets: secretNamesOf(config, validators),
    hosts: hostsOf(config, validators),
  };
}

/** What would keep a config from being judged with secrets that are stored for these hosts. */
export function secretWarnings(config: Config, validators: Validators, stored: Map<string, Secret["hosts"]>): string[] {
  const missing = secretNamesOf(config, validators).filter((name) => !stored.has(name));
  const warnings = missing.map((name) => `The secret ${name} is not set, so claims end as errors until it is.`);
  const rules = rulesWithin(config.rule, validators).filter(
    ({ rule, validator }) => validator.hosts?.(rule.options).length,
  );
  for (const { rule } of rules) {
    const called = hostsOf({ ...config, rule }, validators);
    for (const name of secretNamesOf({ ...config, rule }, validators)) {
      const hosts = stored.get(name) ?? "any";
      if (hosts === "any" || called.some((host) => hosts.includes(host))) continue;
      warnings.push(
        `The secret ${name} is not stored for ${called.join(", ")}. Give its value again to send it there.`,
      );
    }
  }
  return [...new Set(warnings)];
}
