import { basename } from "node:path";
import { UsageError } from "../errors.js";
import { normalHost } from "../outbound/hosts.js";
import { readSecretsFile } from "./secrets-file.js";

/** What the operator keeps in `<organization>.env`. */
export interface OrganizationSecrets {
  organization: string;
  /** By name. `hosts` is what a line `NAME.hosts=` states. */
  secrets: Record<string, { value: string; hosts: string[] | undefined }>;
}

const HOSTS = ".hosts";

export function readOrganizationSecrets(path: string): OrganizationSecrets {
  const organization = /^(0|[1-9]\d*)\.env$/i.exec(basename(path))?.[1];
  if (organization === undefined) throw new UsageError(`${path} must be named by its organization's id, as in 0.env.`);
  const lines = new Map(Object.entries(readSecretsFile(path)));
  const secrets = [...lines]
    .filter(([name]) => !name.endsWith(HOSTS))
    .map(([name, value]) => {
      const stated = lines.get(name + HOSTS)?.split(/[\s,]+/);
      const hosts = stated?.filter(Boolean).map((host) => hostNameOf(host, `${path}  ${name}${HOSTS}`));
      return [name, { value, hosts }] as const;
    });
  return { organization, secrets: Object.fromEntries(secrets) };
}

function hostNameOf(host: string, place: string): string {
  const name = normalHost(host);
  if (name !== undefined) return name;
  throw new UsageError(`${place}: must be host names with no scheme, port, path or *, such as api.example.com.`);
}
