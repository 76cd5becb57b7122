import { print } from "../output.js";
import { withClient, withProgress } from "./connect.js";
import type { ChainFlags } from "./flags.js";
import { plain, table } from "./text.js";
import { id, readArgument } from "./values.js";

export async function create(name: string, flags: ChainFlags): Promise<void> {
  const made = await withClient(flags, "ORG_PRIVATE_KEY", (client) => client.createOrganization(name, withProgress));
  print(flags, made, `Created organization ${made.organization}. Its configs say: organization: ${made.organization}`);
}

export async function addAdmin(given: string, account: string, flags: ChainFlags): Promise<void> {
  const admin = { organization: readArgument("The organization", given, id), account };
  const mined = await withClient(flags, "ORG_PRIVATE_KEY", (client) => client.addAdmin(admin, withProgress));
  print(flags, mined, `${account} is now an admin of organization ${admin.organization}.`);
}

export async function removeAdmin(given: string, account: string, flags: ChainFlags): Promise<void> {
  const admin = { organization: readArgument("The organization", given, id), account };
  const mined = await withClient(flags, "ORG_PRIVATE_KEY", (client) => client.removeAdmin(admin, withProgress));
  print(flags, mined, `${account} is no longer an admin of organization ${admin.organization}.`);
}

export async function list(account: string | undefined, flags: ChainFlags): Promise<void> {
  const organizations = await withClient(
    flags,
    account === undefined ? "ORG_PRIVATE_KEY" : undefined,
    async (client) => {
      const found = [];
      for (const organization of await client.listOrganizations(account)) {
        const [details, challenges] = await Promise.all([
          client.getOrganization(organization),
          client.listChallenges(organization),
        ]);
        found.push({ ...details, challenges });
      }
      return found;
    },
  );
  const tables = organizations.map(({ id, name, admins, challenges }) =>
    table({
      organization: id,
      name: plain(name),
      admins: admins.join(", "),
      challenges: challenges.join(", ") || "none",
    }),
  );
  const none = "This account is an admin of no organization. Create one: validator-oracle organization create NAME";
  print(flags, organizations, tables.join("\n\n") || none);
}
