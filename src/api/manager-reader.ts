import { RpcProvider } from "../chain/ethers-provider.js";
import { type Caller, RpcError } from "../chain/types.js";
import { messageOf, UsageError } from "../errors.js";
import type { InstanceChallenge } from "../sdk/client/api-types.js";
import { createClient } from "../sdk/client/client.js";
import { FIRST_DIRECT_ID } from "../sdk/client/instances.js";
import { OtherManagerError } from "../sdk/client/managers.js";
import { excerpt } from "../sdk/excerpt.js";
import type { Parts } from "../service/parts.js";
import { remember } from "./remember.js";

/** In hex digits. */
const MAX_REPLY = 64 * 1024;

/** Anyone chooses a challenge's token, and ethers is slow to decode megabytes. A long reply counts as a revert. */
function withShortReplies(rpc: Caller): Caller {
  const isLong = (data: unknown) => typeof data === "string" && data.length > MAX_REPLY;
  const tooLong = () => new RpcError("revert", "the contract's reply is too long");
  return {
    async call(method, params, decode) {
      const reply = await rpc.call(method, params, decode).catch((error: unknown) => {
        throw error instanceof RpcError && isLong(error.data) ? tooLong() : error;
      });
      if (isLong(reply)) throw tooLong();
      return reply;
    },
  };
}

function unlessAnothers(error: unknown): null {
  if (error instanceof OtherManagerError) return null;
  // The instance exists, so a provider that knows no such challenge or organization is behind.
  throw new RpcError("outage", messageOf(error));
}

/** Reads what our own managers know of an instance. Another project's give null. */
export function createManagerReader({ rpc, oracle, onStop }: Pick<Parts, "rpc" | "oracle" | "onStop">) {
  const provider = new RpcProvider(withShortReplies(rpc), oracle.chainId);
  onStop(() => provider.destroy());
  const client = createClient({ runner: provider, oracle: oracle.address });
  const readToken = remember(600_000, (address) =>
    client.getToken(address).catch((error: unknown) => {
      if (error instanceof UsageError) return { symbol: null, decimals: null };
      throw error;
    }),
  );

  async function readChallenge(validationId: string): Promise<InstanceChallenge | null> {
    if (BigInt(validationId) >= FIRST_DIRECT_ID) return null;
    const { state, token, reward, maxClaims, claims, startTime, endTime } = await client.getChallenge(validationId);
    const { symbol, decimals } = await readToken(token);
    const amounts = { reward: reward.toString(), places: Number(maxClaims), claimed: Number(claims) };
    return { state, token, symbol: symbol && excerpt(symbol, 32), decimals, ...amounts, startTime, endTime };
  }

  return {
    readChallenge: (validationId: string) => readChallenge(validationId).catch(unlessAnothers),
    readName: remember(600_000, (id) =>
      client.getOrganization(id).then(
        ({ name }) => excerpt(name, 200),
        (error: unknown) => (error instanceof UsageError ? null : unlessAnothers(error)),
      ),
    ),
  };
}
