import { print } from "../output.js";
import { organizationOf, readConfigArgument, requireSameOrganization } from "./config-argument.js";
import { withClient, withProgress } from "./connect.js";
import type { ChainFlags } from "./flags.js";
import { id, readArgument } from "./values.js";

export interface CreateFlags extends ChainFlags {
  receiver?: string;
  organization?: string;
}

export async function create(given: string, flags: CreateFlags): Promise<void> {
  const config = await readConfigArgument(given);
  const instance = { ...config, organization: organizationOf(config, flags.organization), receiver: flags.receiver };
  const made = await withClient(flags, "ORG_PRIVATE_KEY", (client) => client.createInstance(instance, withProgress));
  const lines = [
    `Created instance ${made.validationId}.`,
    `Once the service has the config, anyone can claim: validator-oracle claim ${made.validationId}`,
  ];
  print(flags, { ...instance, ...made }, lines.join("\n"));
}

export async function bind(givenId: string, given: string, flags: ChainFlags): Promise<void> {
  const validationId = readArgument("The instance", givenId, id);
  const config = await readConfigArgument(given);
  const binding = { validationId, configHash: config.configHash };
  const mined = await withClient(flags, "ORG_PRIVATE_KEY", async (client) => {
    const instance = await client.getInstance(validationId);
    if (instance) requireSameOrganization(config, instance.organization);
    return client.bindConfig(binding, withProgress);
  });
  const text = `Instance ${validationId} now has the config ${config.configHash}. Open requests keep the old one.`;
  print(flags, { ...binding, ...mined }, text);
}
