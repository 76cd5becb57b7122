import { UsageError } from "../../errors.js";
import type { Page, RequestWithEvidence, SecretInfo } from "../../sdk/client/api-types.js";
import type { NodeFlags } from "../admin/flags.js";
import { readGivenSecrets } from "../admin/given-secrets.js";
import { atEachNode, atOneNode } from "../admin/nodes.js";
import { plain } from "../on-chain/text.js";
import { print } from "../output.js";
import { requestIdOf, requireOwnerKey, subscriptionIdOf } from "./connect.js";

export interface SecretsFlags extends NodeFlags {
  secrets?: string;
  hosts?: string;
  delete?: boolean;
}

function tiedSecrets(file: string, flag: string | undefined) {
  const stated = flag?.split(/[\s,]+/).filter((host) => host && host !== "none");
  const tied = Array.from(readGivenSecrets(file), ([name, { value, hosts = stated }]) => {
    if (hosts) return [name, { value, hosts }] as const;
    throw new UsageError(`Say where ${name} may be sent: give --hosts, or add a line ${name}.hosts= to ${file}.`);
  });
  if (tied.length === 0) throw new UsageError(`${file} holds no secrets. To delete those stored, give --delete.`);
  return Object.fromEntries(tied);
}

const linesOf = (items: SecretInfo[]) =>
  items.map(({ name, hosts, updatedAt }) => plain(`${name}  for ${hosts.join(", ") || "no host"}  set ${updatedAt}`));

export async function secrets(given: string, flags: SecretsFlags): Promise<void> {
  const id = subscriptionIdOf(given);
  const path = `/v1/subscriptions/${id}/secrets`;
  requireOwnerKey();
  if (flags.delete) {
    await atEachNode(flags, (api) => api.call("DELETE", path));
    return print(flags, [], `This key now has no secrets stored for subscription ${id}.`);
  }
  if (flags.secrets === undefined) {
    if (flags.hosts !== undefined) throw new UsageError("--hosts goes with --secrets, the file that holds the values.");
    const { items } = await atOneNode(flags, (api) => api.call<Page<SecretInfo>>("GET", path));
    return print(flags, items, linesOf(items).join("\n") || `This key has no secrets stored for subscription ${id}.`);
  }
  const body = { secrets: tiedSecrets(flags.secrets, flags.hosts) };
  const [first] = await atEachNode(flags, (api) => api.call<Page<SecretInfo>>("PUT", path, { body }));
  const items = first?.value.items ?? [];
  const note =
    "A request gets them if it holds a reference to secrets. Any will do, such as addDONHostedSecrets(0, 1).";
  print(flags, items, [...linesOf(items), "", note].join("\n"));
}

export async function logs(id: string, requestId: string, flags: NodeFlags): Promise<void> {
  const path = `/v1/subscriptions/${subscriptionIdOf(id)}/requests/${requestIdOf(requestId)}`;
  requireOwnerKey();
  const request = await atOneNode(flags, (api) => api.call<RequestWithEvidence>("GET", path));
  const printed: unknown = request.evidence?.logs;
  const lines = [...(Array.isArray(printed) ? printed.map(String) : []), `${request.state}: ${request.reason ?? "…"}`];
  print(flags, request, lines.map((line) => plain(line, Infinity)).join("\n"));
}
