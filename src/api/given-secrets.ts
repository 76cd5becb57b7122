import type { Config, Secret, Validators } from "../configs/config.js";
import { hostsOf, secretNamesOf } from "../configs/needs.js";
import { normalHost } from "../outbound/hosts.js";
import type { GivenSecrets } from "../sdk/client/api-types.js";
import { MOST_SECRETS } from "../secrets/secret-store.js";
import { Refusal } from "./problem.js";
import { HOSTS, object, SECRET_NAME, SECRET_VALUE } from "./schemas.js";

export const GIVEN_SECRETS = {
  type: "object",
  description: `a map of up to ${MOST_SECRETS} names to values`,
  maxProperties: MOST_SECRETS,
  propertyNames: SECRET_NAME,
  additionalProperties: { anyOf: [SECRET_VALUE, object({ value: SECRET_VALUE }, { hosts: HOSTS })] },
};

export function normalHosts(given: readonly string[]): string[] {
  const hosts = given.flatMap((host) => normalHost(host) ?? []);
  if (hosts.length === given.length) return [...new Set(hosts)].sort();
  throw new Refusal(400, "hosts must be host names with no scheme, port, path or *, such as api.example.com.");
}

/** Ties each secret that comes with a config to the hosts stated for it, or else to the config's. */
export function tieToConfig(given: GivenSecrets, config: Config, validators: Validators) {
  const named = secretNamesOf(config, validators);
  const ownHosts = hostsOf(config, validators);
  const tied = new Map<string, Secret & { hosts: string[]; stated: boolean }>();
  for (const [name, secret] of Object.entries(given)) {
    if (!named.includes(name)) throw new Refusal(400, `The config uses no secret named ${name}. Leave it out.`);
    const { value, hosts } = typeof secret === "string" ? { value: secret, hosts: undefined } : secret;
    tied.set(name, { value, hosts: hosts ? normalHosts(hosts) : ownHosts, stated: hosts !== undefined });
  }
  return tied;
}
