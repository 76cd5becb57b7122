import { UsageError } from "../../errors.js";
import { sampleTokenAbi } from "../../generated/abis.js";
import { bindContract, checkedAddress } from "./contract.js";
import type { Sender, Sending } from "./sender.js";

/** ERC-20 makes `symbol` and `decimals` optional. The symbol is anyone's text, to be escaped. */
export interface Token {
  address: string;
  symbol: string | null;
  decimals: number | null;
}

function bindToken(sender: Sender, given: string) {
  const address = checkedAddress(given, "The token");
  const mismatch = `There is no ERC-20 token at ${address}. Check the address and the chain.`;
  return bindContract(sender, address, sampleTokenAbi, mismatch);
}

/** An outage must not pass for a token without decimals: amounts would be read wrongly. */
function absent(error: unknown): null {
  if (error instanceof UsageError) return null;
  throw error;
}

export async function readToken(sender: Sender, address: string): Promise<Token> {
  const token = bindToken(sender, address);
  const [symbol, decimals] = await Promise.all([
    token.read<string>("symbol").catch(absent),
    token.read<bigint>("decimals").then(Number, absent),
    token.read("balanceOf", [token.address]),
  ]);
  return { address: token.address, symbol, decimals };
}

/** Lets `spender` take `amount` from the sender, and no more. */
export async function approve(
  sender: Sender,
  { token: address, spender, amount }: { token: string; spender: string; amount: bigint },
  options?: Sending,
): Promise<void> {
  const token = bindToken(sender, address);
  const holder = await sender.address();
  const [balance, allowance] = await Promise.all([
    token.read<bigint>("balanceOf", [holder]),
    token.read<bigint>("allowance", [holder, spender]),
  ]);
  if (balance < amount) {
    throw new UsageError(
      `${holder} holds ${balance} base units of the token, and the rewards come to ${amount}. Get more, or offer less.`,
    );
  }
  if (allowance >= amount) return;
  // Some tokens, USDT among them, change an allowance only from or to zero.
  if (allowance > 0n) await token.send("clear the old approval", { method: "approve", args: [spender, 0] }, options);
  await token.send("approve the escrow", { method: "approve", args: [spender, amount] }, options);
}
