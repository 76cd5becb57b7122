import { challengeManagerAbi, organizationManagerAbi } from "../../generated/abis.js";
import { bindContract, type BoundContract } from "./contract.js";
import type { Sender } from "./sender.js";
import { UsageError } from "../../errors.js";

/** The oracle contract's manager is another project's, so its challenges and organizations are kept there. */
export class OtherManagerError extends UsageError {
  override name = "OtherManagerError";
}

/** Our own managers, found through the oracle contract. Each throws an `OtherManagerError` where it is not ours. */
export interface Managers {
  challenges(): Promise<BoundContract>;
  organizations(): Promise<BoundContract>;
}

const PAGE = 500;

/** Runs `find` once, and again only after it has failed. */
function once<Value>(find: () => Promise<Value>): () => Promise<Value> {
  let found: Promise<Value> | undefined;
  return () =>
    (found ??= find().catch((error: unknown) => {
      found = undefined;
      throw error;
    }));
}

export function findManagers(sender: Sender, oracle: BoundContract): Managers {
  const mismatch = (address: string, what: string) =>
    `The manager at ${address} is not this package's. Keep its ${what} with that manager's own front end.`;

  const manager = once(async () => {
    const address = (await oracle.read<string>("MANAGER")).toLowerCase();
    return bindContract(sender, address, challengeManagerAbi, mismatch(address, "challenges"));
  });

  /** Another manager may have a function of the same name that does something else, so a constant is read first. */
  async function ifOurs(contract: BoundContract, constant: string, what: string) {
    await contract.read(constant).catch((error: unknown) => {
      throw error instanceof UsageError ? new OtherManagerError(mismatch(contract.address, what)) : error;
    });
    return contract;
  }

  return {
    challenges: once(async () => ifOurs(await manager(), "DELIVERY_WINDOW", "challenges")),
    organizations: once(async () => {
      const address = (await (await manager()).read<string>("orgManager")).toLowerCase();
      const contract = bindContract(sender, address, organizationManagerAbi, mismatch(address, "organizations"));
      return ifOurs(contract, "MAX_ADMINS", "organizations");
    }),
  };
}

/** All the ids of a view that takes `(key, start, end)`. */
export async function readPages(contract: BoundContract, method: string, key: unknown): Promise<bigint[]> {
  const ids: bigint[] = [];
  for (let start = 0; ids.length === start; start += PAGE) {
    ids.push(...(await contract.read<bigint[]>(method, [key, start, start + PAGE])));
  }
  return ids;
}
