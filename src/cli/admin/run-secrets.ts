import { UsageError } from "../../errors.js";
import type { SecretInfo } from "../../sdk/client/api.js";
import { print } from "../output.js";
import type { OrganizationFlags } from "./flags.js";
import { readGivenSecrets } from "./given-secrets.js";
import { atEachNode, atOneNode, organizationOf } from "./nodes.js";

export interface SetFlags extends OrganizationFlags {
  secrets?: string;
  hosts?: string;
}

const hostsText = ({ hosts }: Pick<SecretInfo, "hosts">) => hosts.join(", ") || "no host";

/** The name is never repeated: `NAME=value` is an easy slip. */
function checkName(name: string): void {
  if (/^[A-Za-z_][\w.-]*$/.test(name)) return;
  throw new UsageError("Give only the secret's name, such as API_KEY. Its value goes in the file of --secrets.");
}

export async function set(name: string, flags: SetFlags): Promise<void> {
  checkName(name);
  const organization = organizationOf(flags);
  if (flags.secrets === undefined && flags.hosts === undefined) {
    throw new UsageError("Give --secrets with a file that holds the value, or --hosts to narrow where it may go.");
  }
  const given = flags.secrets === undefined ? {} : readGivenSecrets(flags.secrets).get(name);
  if (!given) throw new UsageError(`${flags.secrets} has no value for that name. Add a line NAME=value.`);
  const stated =
    flags.hosts === undefined ? {} : { hosts: flags.hosts.split(/[\s,]+/).filter((host) => host && host !== "none") };
  const nodes = await atEachNode(flags, (api) => api.setSecret(organization, name, { ...given, ...stated }));
  const lines = nodes.map(({ url, value }) => `${url} keeps ${name}, for ${hostsText(value)}.`);
  print(flags, nodes[0]?.value, lines.join("\n"));
}

export async function list(flags: OrganizationFlags): Promise<void> {
  const organization = organizationOf(flags);
  const { items } = await atOneNode(flags, (api) => api.listSecrets(organization));
  const lines = items.map((secret) => `${secret.name}  for ${hostsText(secret)}  set ${secret.updatedAt}`);
  print(flags, items, lines.join("\n") || `Organization ${organization} has no secrets there.`);
}

export async function remove(name: string, flags: OrganizationFlags): Promise<void> {
  checkName(name);
  const organization = organizationOf(flags);
  await atEachNode(flags, (api) => api.deleteSecret(organization, name));
  print(flags, { deleted: name }, `Deleted ${name}.`);
}
