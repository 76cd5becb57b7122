import { UsageError } from "../../errors.js";
import { print } from "../output.js";
import type { OrganizationFlags } from "./flags.js";
import { atOneNode, organizationOf } from "./nodes.js";

export async function create(name: string, flags: OrganizationFlags & { days?: string }): Promise<void> {
  const organization = organizationOf(flags);
  if (flags.days !== undefined && !/^\d+$/.test(flags.days)) throw new UsageError("--days must be a whole number.");
  const expiresInDays = flags.days === undefined ? undefined : Number(flags.days);
  const made = await atOneNode(flags, (api) => api.createToken(organization, { name, expiresInDays }));
  print(flags, made, `Made token ${made.id}. Keep it now, as it is not shown again:\nORG_API_TOKEN=${made.token}`);
}

export async function list(flags: OrganizationFlags): Promise<void> {
  const organization = organizationOf(flags);
  const { items } = await atOneNode(flags, (api) => api.listTokens(organization));
  const lines = items.map(
    ({ id, name, createdBy, expiresAt }) => `${id}  by ${createdBy}  expires ${expiresAt ?? "never"}  ${name}`,
  );
  print(flags, items, lines.join("\n") || `Organization ${organization} has no tokens there.`);
}

export async function revoke(id: string, flags: OrganizationFlags): Promise<void> {
  const organization = organizationOf(flags);
  if (!/^[0-9a-f]{16}$/.test(id)) throw new UsageError("Give the token's id, which `token list` shows.");
  await atOneNode(flags, (api) => api.revokeToken(organization, id));
  print(flags, { revoked: id }, `Revoked token ${id}.`);
}
