import { readSecretsFile } from "../../configs/secrets-file.js";

const HOSTS = ".hosts";

/** The secrets in a file, each with the hosts that a line `NAME.hosts=` states. */
export function readGivenSecrets(path: string): Map<string, { value: string; hosts?: string[] }> {
  const lines = new Map(Object.entries(readSecretsFile(path)));
  const hostsOf = (name: string) =>
    lines
      .get(name + HOSTS)
      ?.split(/[\s,]+/)
      .filter(Boolean);
  const secrets = [...lines].filter(([name]) => !name.endsWith(HOSTS));
  return new Map(secrets.map(([name, value]) => [name, { value, hosts: hostsOf(name) }]));
}
