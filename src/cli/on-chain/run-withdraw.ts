import { print } from "../output.js";
import { withClient, withProgress } from "./connect.js";
import type { ChainFlags } from "./flags.js";
import { formatCoins } from "./text.js";
import { id, readArgument } from "./values.js";

export interface WithdrawFlags extends ChainFlags {
  expired?: string;
}

export async function withdraw(to: string | undefined, flags: WithdrawFlags): Promise<void> {
  const validationId = flags.expired === undefined ? undefined : readArgument("--expired", flags.expired, id);
  const paid = await withClient(flags, "CLAIMER_PRIVATE_KEY", async (client) => {
    if (validationId !== undefined) await client.expire({ validationId }, withProgress);
    return client.withdraw(to, withProgress);
  });
  print(flags, paid, `Paid out ${formatCoins(paid.amount)}.`);
}
