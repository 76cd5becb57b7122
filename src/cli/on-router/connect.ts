import { formatEther } from "ethers";
import { UsageError } from "../../errors.js";
import { routerInterface } from "../../functions/router.js";
import { functionsRouterAbi } from "../../generated/abis.js";
import { KeySigner } from "../../keys/ethers-signer.js";
import { bindContract, type BoundContract, checkedAddress } from "../../sdk/client/contract.js";
import { ContractError } from "../../sdk/client/errors.js";
import { createSender, type Sender } from "../../sdk/client/sender.js";
import { loadSettings } from "../../settings/load.js";
import { matching } from "../../settings/setting.js";
import { loadChainSettings, loadKeyOf, onChain } from "../on-chain/connect.js";
import { readArgument } from "../on-chain/values.js";
import type { RouterFlags, RouterKey } from "./flags.js";

/** The router's own errors, in words. It shares the rest with the oracle contract. */
const SENTENCES: Record<string, (...args: string[]) => string> = {
  InvalidSubscription: () => "There is no such subscription, or it was cancelled. Check the id and the router.",
  InvalidConsumer: () => "That address is not a consumer of the subscription. `functions show` lists them.",
  TooManyConsumers: (most) => `The subscription has its ${most} consumers. Remove one first.`,
  MustBeSubscriptionOwner: () => "Only the subscription's owner may do that. Set ORG_PRIVATE_KEY to their key.",
  MustBeProposedOwner: () => "The subscription has not been offered to this key. Its owner runs `functions transfer`.",
  CannotRemoveWithPendingRequests: () =>
    "The subscription has open requests. Remove its consumers, and wait until those are answered or have expired.",
  InsufficientBalance: (available) =>
    `The subscription has ${formatEther(available)} of the native coin free, which is less than the request reserves. Add some with \`functions fund\`.`,
  RequestTooLong: (length, limit) => `The request has ${length} bytes, and may have ${limit}. Shorten the source.`,
};

function inWords(error: unknown): unknown {
  if (!(error instanceof ContractError) || error.data.length < 10) return error;
  const parsed = routerInterface.parseError(error.data);
  const sentence = parsed && SENTENCES[parsed.name]?.(...parsed.args.toArray().map(String));
  return sentence ? new UsageError(sentence) : error;
}

export function subscriptionIdOf(text: string): string {
  return readArgument("The subscription", text, matching(/^[1-9]\d{0,18}$/, "an id from 1, in decimal"));
}

export function requestIdOf(text: string): string {
  return readArgument("The request's id", text.toLowerCase(), matching(/^0x[\da-f]{64}$/, "0x and 64 hex digits"));
}

/** A subscription is its owner's alone, so neither an admin's key nor an API token will do. */
export function requireOwnerKey(): void {
  if (process.env.ORG_PRIVATE_KEY?.trim()) return;
  throw new UsageError("There is no key. Set ORG_PRIVATE_KEY to the key of the subscription's owner.");
}

/** Runs `work` with the router, which sends with the key in `variable`, or only reads. */
export async function withRouter<Value>(
  flags: RouterFlags,
  variable: RouterKey | undefined,
  work: (router: BoundContract, sender: Sender) => Promise<Value>,
): Promise<Value> {
  const settings = loadChainSettings(flags);
  const given = flags.router ?? loadSettings({ only: ["functionsRouter"] }).functionsRouter;
  if (given === undefined) throw new UsageError("There is no router. Give --router, or set ORACLE_FUNCTIONS_ROUTER.");
  const address = checkedAddress(given, "The router");
  if (variable === "ORG_PRIVATE_KEY") requireOwnerKey();
  const key = variable && (await loadKeyOf(variable, settings));
  const mismatch = `${address} is not one of our Functions routers. Check --router or ORACLE_FUNCTIONS_ROUTER, and the chain.`;
  return onChain(settings, async (provider) => {
    const sender = createSender(key ? new KeySigner(key, provider) : provider);
    const router = bindContract(sender, address, functionsRouterAbi, mismatch);
    // Chainlink's own router answers to most of the same calls, and any contract with a fallback takes coins.
    await router.read("ORACLE");
    return work(router, sender).catch((error: unknown) => {
      throw inWords(error);
    });
  });
}
