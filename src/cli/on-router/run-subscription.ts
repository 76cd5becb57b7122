import { ZeroAddress } from "ethers";
import { UsageError } from "../../errors.js";
import { type BoundContract, checkedAddress, minedOf } from "../../sdk/client/contract.js";
import { withProgress } from "../on-chain/connect.js";
import { formatCoins, table } from "../on-chain/text.js";
import { amount, readArgument } from "../on-chain/values.js";
import { print } from "../output.js";
import { requestIdOf, subscriptionIdOf, withRouter } from "./connect.js";
import type { RouterFlags } from "./flags.js";

interface OnChain {
  balance: bigint;
  owner: string;
  blockedBalance: bigint;
  proposedOwner: string;
  consumers: string[];
}

export async function readSubscription(router: BoundContract, subscriptionId: string) {
  const found = await router.read<OnChain>("getSubscription", [subscriptionId]);
  return {
    subscriptionId,
    owner: found.owner.toLowerCase(),
    proposedOwner: found.proposedOwner === ZeroAddress ? null : found.proposedOwner.toLowerCase(),
    balance: found.balance,
    reserved: found.blockedBalance,
    consumers: Array.from(found.consumers, (consumer) => consumer.toLowerCase()),
  };
}

/** Sends one call as the owner, and prints that it is done. */
async function change(flags: RouterFlags, action: string, method: string, args: unknown[], done: string) {
  const receipt = await withRouter(flags, "ORG_PRIVATE_KEY", (router) =>
    router.send(action, { method, args }, withProgress),
  );
  print(flags, minedOf(receipt), done);
}

export async function create(flags: RouterFlags & { consumer?: string }): Promise<void> {
  const call =
    flags.consumer === undefined
      ? { method: "createSubscription" }
      : { method: "createSubscriptionWithConsumer", args: [checkedAddress(flags.consumer, "--consumer")] };
  const made = await withRouter(flags, "ORG_PRIVATE_KEY", async (router) => {
    const receipt = await router.send("create a subscription", call, withProgress);
    const { subscriptionId } = router.event<{ subscriptionId: bigint }>(receipt, "SubscriptionCreated");
    return { subscriptionId, ...minedOf(receipt) };
  });
  const id = made.subscriptionId;
  print(flags, made, `Created subscription ${id}. Now fund it: validator-oracle functions fund ${id} AMOUNT`);
}

export async function fund(given: string, coins: string, flags: RouterFlags & { gift?: boolean }): Promise<void> {
  const id = subscriptionIdOf(given);
  const value = readArgument("The amount", coins, amount(18));
  if (value === 0n) throw new UsageError("The amount must be above zero.");
  const funded = await withRouter(flags, "ORG_PRIVATE_KEY", async (router, sender) => {
    // Only the owner can take coins out, so a slip in the id must not pass unnoticed.
    const { owner } = await readSubscription(router, id);
    if (owner !== (await sender.address()).toLowerCase() && !flags.gift) {
      throw new UsageError(`Subscription ${id} belongs to ${owner}, not to this key. Check the id, or add --gift.`);
    }
    const call = { method: "fundSubscription", args: [id], value };
    const receipt = await router.send(`fund subscription ${id}`, call, withProgress);
    const { newBalance } = router.event<{ newBalance: bigint }>(receipt, "SubscriptionFunded");
    return { subscriptionId: id, balance: newBalance, ...minedOf(receipt) };
  });
  print(flags, funded, `Subscription ${id} now holds ${formatCoins(funded.balance)}.`);
}

export async function show(given: string, flags: RouterFlags): Promise<void> {
  const id = subscriptionIdOf(given);
  const found = await withRouter(flags, undefined, (router) => readSubscription(router, id));
  const rows = {
    owner: found.owner,
    ...(found.proposedOwner && { "offered to": found.proposedOwner }),
    balance: formatCoins(found.balance),
    reserved: formatCoins(found.reserved),
    consumers: found.consumers.join(", ") || "none",
  };
  print(flags, found, table(rows));
}

export function addConsumer(id: string, address: string, flags: RouterFlags): Promise<void> {
  const args = [subscriptionIdOf(id), checkedAddress(address, "The consumer")];
  return change(flags, "add a consumer", "addConsumer", args, `${args[1]} is a consumer of subscription ${args[0]}.`);
}

export function removeConsumer(id: string, address: string, flags: RouterFlags): Promise<void> {
  const args = [subscriptionIdOf(id), checkedAddress(address, "The consumer")];
  return change(flags, "remove a consumer", "removeConsumer", args, `${args[1]} can make no more requests.`);
}

export function transfer(id: string, address: string, flags: RouterFlags): Promise<void> {
  const args = [subscriptionIdOf(id), checkedAddress(address, "The new owner")];
  const done = `Offered. With the key of ${args[1]}, run: validator-oracle functions accept ${args[0]}`;
  return change(flags, "offer the subscription", "proposeSubscriptionOwnerTransfer", args, done);
}

export function accept(id: string, flags: RouterFlags): Promise<void> {
  const done = "The subscription is yours. The last owner's secrets are not: store your own with `functions secrets`.";
  return change(flags, "accept the subscription", "acceptSubscriptionOwnerTransfer", [subscriptionIdOf(id)], done);
}

export function expire(requestId: string, flags: RouterFlags): Promise<void> {
  return change(flags, "close the request", "expire", [requestIdOf(requestId)], "What it had reserved is free again.");
}

export async function cancel(given: string, address: string | undefined, flags: RouterFlags): Promise<void> {
  const id = subscriptionIdOf(given);
  const named = address === undefined ? undefined : checkedAddress(address, "The recipient");
  const paid = await withRouter(flags, "ORG_PRIVATE_KEY", async (router, sender) => {
    const to = named ?? (await sender.address()).toLowerCase();
    const call = { method: "cancelSubscription", args: [id, to] };
    const receipt = await router.send(`cancel subscription ${id}`, call, withProgress);
    const { fundsAmount } = router.event<{ fundsAmount: bigint }>(receipt, "SubscriptionCanceled");
    return { to, amount: fundsAmount, ...minedOf(receipt) };
  });
  print(flags, paid, `Cancelled subscription ${id}, and paid ${formatCoins(paid.amount)} to ${paid.to}.`);
}
