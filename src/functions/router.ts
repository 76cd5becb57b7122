import { Interface } from "ethers";
import type { Pulse } from "../chain/kind.js";
import { callIn, type Oracle } from "../chain/oracle.js";
import { getCode } from "../chain/reads.js";
import { type Rpc, RpcError } from "../chain/types.js";
import { addressOf, numberAt, wordAt } from "../chain/words.js";
import { UsageError } from "../errors.js";
import { functionsRouterAbi } from "../generated/abis.js";
import type { BlockHeader } from "../sdk/chain-reader.js";

export const routerInterface = new Interface(functionsRouterAbi);

/** The router contract, with what never changes in it. */
export interface Router {
  address: string;
  chainId: number;
  deployedAt: number;
  /** Calls a view, and gives its raw reply. */
  read(name: string, args?: unknown[], block?: BlockHeader): Promise<string>;
  /** In lower case. Undefined for a subscription that does not exist, or no longer. */
  ownerOf(subscriptionId: string): Promise<string | undefined>;
  /** Of the oracle contract too. */
  pulse: Pulse;
}

const FIX = "Set ORACLE_FUNCTIONS_ROUTER to the `functionsRouter` that `deploy` printed for this oracle, or unset it.";

const isRevert = (error: unknown) => error instanceof RpcError && error.kind === "revert";

/** Throws a `UsageError` unless `address` is a router of this oracle. */
export async function connectRouter(rpc: Rpc, oracle: Oracle, address: string): Promise<Router> {
  const { chainId } = oracle;
  const call: Router["read"] = (name, args = [], block) =>
    callIn(rpc, { to: address, data: routerInterface.encodeFunctionData(name, args) }, block);
  const read: Router["read"] = async (...given) => {
    const reply = await call(...given);
    if (reply === "0x") throw new RpcError("lag", `the provider knows no contract at ${address}`);
    return reply;
  };

  if ((await getCode(rpc, address)) === "0x") {
    throw new UsageError(`There is no contract at ${address} on chain ${chainId}. ${FIX}`);
  }
  const [itsOracle = "", deployedAt = ""] = await Promise.all([call("ORACLE"), call("DEPLOYED_AT")]).catch(
    (error: unknown) => {
      if (isRevert(error)) return [];
      throw error;
    },
  );
  if (itsOracle.length !== 66 || deployedAt.length !== 66) {
    throw new UsageError(`The contract at ${address} is not one of our Functions routers. ${FIX}`);
  }
  if (addressOf(itsOracle) !== oracle.address) {
    throw new UsageError(
      `The router at ${address} belongs to the oracle contract ${addressOf(itsOracle)}, not to ${oracle.address}. ${FIX}`,
    );
  }

  return {
    address,
    chainId,
    deployedAt: numberAt(deployedAt, 0),
    read,
    async ownerOf(subscriptionId) {
      try {
        return addressOf(wordAt(await read("getSubscription", [subscriptionId]), 2));
      } catch (error) {
        if (isRevert(error)) return undefined;
        throw error;
      }
    },
    async pulse() {
      const counters = await read("getCounters");
      return {
        requests: { [oracle.address]: numberAt(counters, 0), [address]: numberAt(counters, 3) },
        bindings: numberAt(counters, 1),
        time: numberAt(counters, 2),
      };
    },
  };
}
