import { RpcProvider } from "../chain/ethers-provider.js";
import { RpcError } from "../chain/types.js";
import { messageOf, UsageError } from "../errors.js";
import type { InstanceChallenge } from "../sdk/client/api-types.js";
import { createClient } from "../sdk/client/client.js";
import { FIRST_DIRECT_ID } from "../sdk/client/instances.js";
import { OtherManagerError } from "../sdk/client/managers.js";
import { excerpt } from "../sdk/excerpt.js";
import type { Parts } from "../service/parts.js";
import { remember } from "./remember.js";

/** Gives the function that reads an instance's challenge, where it has one in our own manager. */
export function createChallengeReader({ rpc, oracle, onStop }: Pick<Parts, "rpc" | "oracle" | "onStop">) {
  const provider = new RpcProvider(rpc, oracle.chainId);
  onStop(() => provider.destroy());
  const client = createClient({ runner: provider, oracle: oracle.address });
  const readToken = remember(600_000, (address) =>
    client.getToken(address).catch((error: unknown) => {
      if (error instanceof UsageError) return { symbol: null, decimals: null };
      throw error;
    }),
  );

  return async (validationId: string): Promise<InstanceChallenge | null> => {
    if (BigInt(validationId) >= FIRST_DIRECT_ID) return null;
    try {
      const { state, token, reward, maxClaims, claims, startTime, endTime } = await client.getChallenge(validationId);
      const { symbol, decimals } = await readToken(token);
      const amounts = { reward: reward.toString(), places: Number(maxClaims), claimed: Number(claims) };
      return { state, token, symbol: symbol && excerpt(symbol, 32), decimals, ...amounts, startTime, endTime };
    } catch (error) {
      if (error instanceof OtherManagerError) return null;
      // The instance exists, so a provider that knows no such challenge is behind.
      throw new RpcError("outage", messageOf(error));
    }
  };
}
