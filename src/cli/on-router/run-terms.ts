import { formatUnits } from "ethers";
import { checkedAddress, minedOf } from "../../sdk/client/contract.js";
import { gwei, integer, type Reader } from "../../settings/setting.js";
import { withProgress } from "../on-chain/connect.js";
import { formatCoins, table } from "../on-chain/text.js";
import { amount, readArgument } from "../on-chain/values.js";
import { print } from "../output.js";
import { withRouter } from "./connect.js";
import type { RouterFlags } from "./flags.js";

export interface TermsFlags extends RouterFlags {
  fee?: string;
  maxTip?: string;
  maxResponseBytes?: string;
}

const ifGiven = <Value>(name: string, text: string | undefined, read: Reader<Value>) =>
  text === undefined ? undefined : readArgument(name, text, read);

export async function terms(flags: TermsFlags): Promise<void> {
  const fee = ifGiven("--fee", flags.fee, amount(18));
  const maxTip = ifGiven("--max-tip", flags.maxTip, gwei);
  const maxResponseBytes = ifGiven("--max-response-bytes", flags.maxResponseBytes, integer(256, 65_536));
  const changing = (fee ?? maxTip ?? maxResponseBytes) !== undefined;

  const now = await withRouter(flags, changing ? "OWNER_PRIVATE_KEY" : undefined, async (router) => {
    const wanted = {
      fee: fee ?? (await router.read<bigint>("fee")),
      maxTip: maxTip ?? (await router.read<bigint>("maxTip")),
      maxResponseBytes: maxResponseBytes ?? Number(await router.read<bigint>("maxResponseBytes")),
    };
    const args = [wanted.fee, wanted.maxTip, wanted.maxResponseBytes];
    if (changing) await router.send("set the router's terms", { method: "setTerms", args }, withProgress);
    return wanted;
  });
  const rows = {
    fee: formatCoins(now.fee),
    "highest tip": `${formatUnits(now.maxTip, "gwei")} gwei`,
    "longest response": `${now.maxResponseBytes} bytes`,
  };
  print(flags, now, table(rows));
}

export async function withdraw(address: string | undefined, flags: RouterFlags): Promise<void> {
  const named = address === undefined ? undefined : checkedAddress(address, "The recipient");
  const paid = await withRouter(flags, "OWNER_PRIVATE_KEY", async (router, sender) => {
    const to = named ?? (await sender.address()).toLowerCase();
    const receipt = await router.send("withdraw", { method: "withdraw", args: [to] }, withProgress);
    return { to, amount: router.event<{ amount: bigint }>(receipt, "Withdrawn").amount, ...minedOf(receipt) };
  });
  print(flags, paid, `Paid ${formatCoins(paid.amount)} to ${paid.to}.`);
}
