import { Interface } from "ethers";
import type { BlockHeader } from "../sdk/chain-reader.js";
import { FIRST_DIRECT_ID } from "../sdk/client/instances.js";
import { callIn, type Oracle } from "./oracle.js";
import { RpcError, type Rpc } from "./types.js";
import { decimalOf, numberAt, wordAt } from "./words.js";

/** What never changes of an instance. */
export interface InstanceFacts {
  organization: string;
  /** In seconds, both ends included. Undefined where there is no challenge, or the manager does not say. */
  period: { start: number; end: number } | undefined;
}

/** Our manager offers the first; CryptoTrophy's the second. */
const periods = new Interface([
  "function activePeriod(uint256) view returns (uint256, uint256)",
  "function listChallengesDetails(uint256[]) view returns (uint256[], string[], uint256[], uint256[], uint256[])",
]);

/** Reads at a block in which the instance is known to exist, so that a provider that lags cannot answer with zeros. */
export async function readInstance(rpc: Rpc, oracle: Oracle, id: string, block: BlockHeader): Promise<InstanceFacts> {
  async function askManager(data: string): Promise<string | undefined> {
    try {
      return await callIn(rpc, { to: oracle.manager, data }, block);
    } catch (error) {
      if (error instanceof RpcError && error.kind === "revert") return undefined;
      throw error;
    }
  }

  const [instance, period] = await Promise.all([oracle.read("getInstance", [id], block), readPeriod(id, askManager)]);
  if (numberAt(instance, 0) === 0 || period?.end === 0) {
    throw new RpcError("lag", `the provider does not know instance ${id} in block ${block.number}`);
  }
  return { organization: decimalOf(`0x${wordAt(instance, 1)}`), period };
}

/** An instance's active period. `askManager` gives what the manager returns for calldata, or undefined for a revert. */
export async function readPeriod(
  id: string | bigint,
  askManager: (data: string) => Promise<string | undefined>,
): Promise<InstanceFacts["period"]> {
  async function ask(name: string, argument: unknown): Promise<string | undefined> {
    const reply = await askManager(periods.encodeFunctionData(name, [argument]));
    return reply !== undefined && reply.length >= 2 + 128 ? reply : undefined;
  }

  if (BigInt(id) >= FIRST_DIRECT_ID) return undefined;
  const period = await ask("activePeriod", id);
  if (period) return { start: numberAt(period, 0), end: numberAt(period, 1) };
  const lists = await ask("listChallengesDetails", [id]);
  if (!lists) return undefined;
  // Not decoded whole: a description that is not UTF-8 must not stop us.
  const firstOf = (list: number) => numberAt(lists, numberAt(lists, list) / 32 + 1);
  return { start: firstOf(3), end: firstOf(4) };
}
