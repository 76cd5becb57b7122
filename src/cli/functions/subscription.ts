import type { Command } from "commander";
import { routerCommand, type RouterFlags } from "../on-router/flags.js";

const load = () => import("../on-router/run-subscription.js");

export default function addSubscription(functions: Command): void {
  const sending = (usage: string, description: string) =>
    routerCommand(functions, usage, description, "ORG_PRIVATE_KEY");

  sending("create", "create a subscription")
    .option("--consumer <address>", "its first consumer")
    .action(async (flags: RouterFlags) => (await load()).create(flags));
  sending("fund <subscription> <amount>", "add to a subscription's balance, in whole coins such as 0.05")
    .option("--gift", "fund it though it is another's")
    .action(async (id: string, amount: string, flags: RouterFlags) => (await load()).fund(id, amount, flags));
  routerCommand(functions, "show <subscription>", "show a subscription's owner, balance and consumers").action(
    async (id: string, flags: RouterFlags) => (await load()).show(id, flags),
  );
  sending("add-consumer <subscription> <address>", "let a contract make requests").action(
    async (id: string, address: string, flags: RouterFlags) => (await load()).addConsumer(id, address, flags),
  );
  sending("remove-consumer <subscription> <address>", "stop a contract from making requests").action(
    async (id: string, address: string, flags: RouterFlags) => (await load()).removeConsumer(id, address, flags),
  );
  sending("transfer <subscription> <address>", "offer a subscription to another owner").action(
    async (id: string, address: string, flags: RouterFlags) => (await load()).transfer(id, address, flags),
  );
  sending("accept <subscription>", "take over a subscription that was offered").action(
    async (id: string, flags: RouterFlags) => (await load()).accept(id, flags),
  );
  sending("expire <requestId>", "free what an expired request had reserved").action(
    async (requestId: string, flags: RouterFlags) => (await load()).expire(requestId, flags),
  );
  sending(
    "cancel <subscription> [address]",
    "end a subscription and pay out its balance, to the owner by default",
  ).action(async (id: string, to: string | undefined, flags: RouterFlags) => (await load()).cancel(id, to, flags));
}
