import { UsageError } from "../../errors.js";
import type { Client } from "../../sdk/client/client.js";
import { integer } from "../../settings/setting.js";
import { print } from "../output.js";
import { withClient, withProgress } from "./connect.js";
import type { ChainFlags } from "./flags.js";
import { formatCoins, table } from "./text.js";
import { amount, readArgument, seconds } from "./values.js";

export interface TermsFlags extends ChainFlags {
  fee?: string;
  lifetime?: string;
}

const asOwner = <Value>(flags: ChainFlags, work: (client: Client) => Promise<Value>) =>
  withClient(flags, "OWNER_PRIVATE_KEY", work);

export async function show(flags: ChainFlags): Promise<void> {
  const state = await withClient(flags, undefined, (client) => client.getOracle());
  const rows = {
    oracle: state.address,
    validatorUID: state.validatorUID,
    manager: state.manager,
    owner: state.pendingOwner ? `${state.owner}, until ${state.pendingOwner} accepts` : state.owner,
    signers: `${state.threshold} of ${state.signers.join(", ")}`,
    requests: `${state.requestCount} so far; new ones are ${state.paused ? "paused" : "taken"}`,
    fee: formatCoins(state.fee),
    lifetime: `${state.requestLifetime} seconds`,
    "earned fees": formatCoins(state.earnedFees),
    "callback gas": state.callbackGas,
  };
  print(flags, state, table(rows));
}

export async function setSigners(signers: string[], flags: ChainFlags & { threshold?: string }): Promise<void> {
  const threshold =
    flags.threshold === undefined ? undefined : readArgument("--threshold", flags.threshold, integer(1, 31));
  const mined = await asOwner(flags, (client) => client.setSigners({ signers, threshold }, withProgress));
  print(flags, mined, "The signers are replaced. Open requests wait for the new ones.");
}

export async function setTerms(flags: TermsFlags): Promise<void> {
  if (flags.fee === undefined && flags.lifetime === undefined) throw new UsageError("Give --fee, --lifetime or both.");
  const fee = flags.fee === undefined ? undefined : readArgument("--fee", flags.fee, amount(18));
  const requestLifetime =
    flags.lifetime === undefined ? undefined : readArgument("--lifetime", flags.lifetime, seconds);
  const mined = await asOwner(flags, (client) => client.setTerms({ fee, requestLifetime }, withProgress));
  print(flags, mined, "The terms are set. Open requests keep their own.");
}

export async function setPaused(paused: boolean, flags: ChainFlags): Promise<void> {
  const mined = await asOwner(flags, (client) => client.setPaused(paused, withProgress));
  print(flags, mined, paused ? "New requests are refused. Open ones are still settled." : "New requests are taken.");
}

export async function withdrawFees(to: string | undefined, flags: ChainFlags): Promise<void> {
  const paid = await asOwner(flags, (client) => client.withdrawFees(to, withProgress));
  print(flags, paid, `Paid out ${formatCoins(paid.amount)}.`);
}

export async function transfer(to: string, flags: ChainFlags): Promise<void> {
  const mined = await asOwner(flags, (client) => client.transferOwnership(to, withProgress));
  print(flags, mined, `Proposed ${to}. Nothing changes until that account runs: validator-oracle oracle accept`);
}

export async function accept(flags: ChainFlags): Promise<void> {
  print(
    flags,
    await asOwner(flags, (client) => client.acceptOwnership(withProgress)),
    "This account is now the owner.",
  );
}
