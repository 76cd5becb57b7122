import { checkedAddress, type Mined, minedOf, type Whole } from "./contract.js";
import { type Managers, readPages } from "./managers.js";
import type { Sender, Sending } from "./sender.js";

export interface Organization {
  id: bigint;
  /** Whatever its creator wrote: it proves nothing, and is text to be escaped. */
  name: string;
  admins: string[];
}

export interface Admin {
  organization: Whole;
  account: string;
}

type Stored = Omit<Organization, "id">;

/** Ethers throws for a name that is not UTF-8, and anyone can make anyone an admin of such an organization. */
function nameOf(stored: Stored): string {
  try {
    return stored.name;
  } catch {
    return "\ufffd";
  }
}

export function organizationActions(sender: Sender, managers: Managers) {
  async function change(action: string, method: string, { organization, account }: Admin, options?: Sending) {
    const args = [organization, checkedAddress(account, "The admin")];
    return minedOf(await (await managers.organizations()).send(action, { method, args }, options));
  }

  return {
    /** The sender becomes its first admin. */
    async createOrganization(name: string, options?: Sending): Promise<Mined & { organization: bigint }> {
      const contract = await managers.organizations();
      const call = { method: "createOrganization", args: [name] };
      const receipt = await contract.send("create the organization", call, options);
      const { organization } = contract.event<{ organization: bigint }>(receipt, "OrganizationCreated");
      return { organization, ...minedOf(receipt) };
    },

    addAdmin: (admin: Admin, options?: Sending): Promise<Mined> => change("add the admin", "addAdmin", admin, options),

    removeAdmin: (admin: Admin, options?: Sending): Promise<Mined> =>
      change("remove the admin", "removeAdmin", admin, options),

    async getOrganization(id: Whole): Promise<Organization> {
      const stored = await (await managers.organizations()).read<Stored>("getOrganization", [id]);
      return { id: BigInt(id), name: nameOf(stored), admins: [...stored.admins].map((admin) => admin.toLowerCase()) };
    },

    /** The ids of the organizations of which an account, by default the sender, is an admin. */
    async listOrganizations(account?: string): Promise<bigint[]> {
      const admin = checkedAddress(account ?? (await sender.address()), "The account");
      return readPages(await managers.organizations(), "getOrganizationsOf", admin);
    },
  };
}
