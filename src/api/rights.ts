import { Interface } from "ethers";
import { callAt } from "../chain/reads.js";
import { RpcError } from "../chain/types.js";
import { addressOf, numberAt } from "../chain/words.js";
import type { Parts } from "../service/parts.js";
import type { TokenRow } from "../store/tokens.js";
import { Refusal } from "./problem.js";
import { remember } from "./remember.js";

export interface Rights {
  organizationManager(): Promise<string>;
  serves(organization: string): boolean;
  /** Asks the chain every time, so that an admin who is removed has no moment of grace. */
  requireAdmin(caller: Pick<TokenRow, "address" | "organization">, organization: string): Promise<void>;
  /** For what takes the operator's disk or time. */
  requireServed(organization: string): void;
}

const managers = new Interface([
  "function orgManager() view returns (address)",
  "function isAdmin(uint256, address) view returns (bool)",
]);

export function createRights({ rpc, oracle, terms }: Pick<Parts, "rpc" | "oracle" | "terms">): Rights {
  async function read(to: string, name: string, args: unknown[] = []): Promise<string> {
    const reply = await callAt(rpc, { to, data: managers.encodeFunctionData(name, args) }, "latest");
    if (reply.length < 66) throw new RpcError("lag", `the provider knows no contract at ${to}`);
    return reply.slice(0, 66);
  }
  const organizationManager = remember(60_000, async () => addressOf(await read(oracle.manager, "orgManager")));
  const serves = (organization: string) => terms.organizations === "all" || terms.organizations.includes(organization);

  return {
    organizationManager,
    serves,
    async requireAdmin({ address, organization: own }, organization) {
      if (own !== null && own !== organization) {
        throw new Refusal(403, `This token is for organization ${own}, not for organization ${organization}.`);
      }
      const reply = await read(await organizationManager(), "isAdmin", [organization, address]).catch(
        (error: unknown) => {
          if (!(error instanceof RpcError && error.kind === "revert")) throw error;
          throw new Refusal(403, `There is no organization ${organization}. Create it first, or check the id.`);
        },
      );
      if (numberAt(reply, 0) === 1) return;
      const who = own === null ? address : `${address}, who made this token,`;
      throw new Refusal(403, `${who} is not an admin of organization ${organization}. Check the id and the account.`);
    },
    requireServed(organization) {
      if (serves(organization)) return;
      throw new Refusal(403, `This oracle does not serve organization ${organization}. Ask its operator to.`);
    },
  };
}
