import { normalHost } from "../outbound/hosts.js";
import type { Config, Validators } from "./config.js";
import { rulesWithin, textsIn } from "./rules.js";
import { secretNameOf, templatesIn } from "./templates.js";

/** The hosts that a config's rules say that they send to: the default hosts of the secrets that come with it. */
export function hostsOf(config: Config, validators: Validators): string[] {
  const rules = rulesWithin(config.rule, validators);
  const hosts = rules.flatMap(({ rule, validator }) => validator.hosts?.(rule.options) ?? []);
  return [...new Set(hosts.flatMap((host) => normalHost(host) ?? []))].sort();
}

/** The secrets that a config names, in templates or through its validators. */
export function secretNamesOf(config: Config, validators: Validators): string[] {
  const templates = [...textsIn(config.rule.options)].flatMap(([text]) => templatesIn(text));
  const filled = templates.flatMap((name) => secretNameOf(name) ?? []);
  const rules = rulesWithin(config.rule, validators);
  const read = rules.flatMap(({ rule, validator }) => validator.secrets?.(rule.options) ?? []);
  return [...new Set([...filled, ...read])].sort();
}
