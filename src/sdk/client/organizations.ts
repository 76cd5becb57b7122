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
      const [name, admins] = await (await managers.organizations()).read<[string, string[]]>("getOrganization", [id]);
      return { id: BigInt(id), name, admins: [...admins].map((admin) => admin.toLowerCase()) };
    },

    /** The ids of the organizations of which an account, by default the sender, is an admin. */
    async listOrganizations(account?: string): Promise<bigint[]> {
      const admin = checkedAddress(account ?? (await sender.address()), "The account");
      return readPages(await managers.organizations(), "getOrganizationsOf", admin);
    },
  };
}
