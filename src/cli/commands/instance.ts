import type { Command } from "commander";
import { chainCommand, type ChainFlags } from "../on-chain/flags.js";
import type { CreateFlags } from "../on-chain/run-instance.js";

const load = () => import("../on-chain/run-instance.js");

export default function addInstance(program: Command): void {
  const instance = program.command("instance").description("use a config without a challenge, or change the config");

  chainCommand(instance, "create", "create an instance that belongs to no challenge", "ORG_PRIVATE_KEY")
    .argument("<config>", "the config's file, or its hash")
    .option("--receiver <address>", "a contract that is told of each pass")
    .option("--organization <id>", "whose instance it is; needed with a hash")
    .action(async (config: string, flags: CreateFlags) => (await load()).create(config, flags));

  chainCommand(instance, "bind", "bind an instance, a challenge's too, to another config", "ORG_PRIVATE_KEY")
    .argument("<id>", "the instance or challenge")
    .argument("<config>", "the config's file, or its hash")
    .action(async (id: string, config: string, flags: ChainFlags) => (await load()).bind(id, config, flags));
}
