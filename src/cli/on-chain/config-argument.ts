import type { Config } from "../../configs/config.js";
import { UsageError } from "../../errors.js";
import { id, readArgument } from "./values.js";

export interface NamedConfig {
  configHash: string;
  /** Undefined for a bare hash. */
  organization: bigint | undefined;
}

export async function readConfig(file: string): Promise<Config> {
  const { readConfigFile } = await import("../../configs/parse.js");
  const { loadOperatorValidators } = await import("../operator-validators.js");
  return readConfigFile(file, await loadOperatorValidators({}));
}

/** A config by its file or, where its validator is not installed here, by its hash. */
export async function readConfigArgument(given: string): Promise<NamedConfig> {
  if (/^0x[0-9a-f]{64}$/i.test(given)) return { configHash: given.toLowerCase(), organization: undefined };
  const { hash, organization } = await readConfig(given);
  return { configHash: hash, organization: BigInt(organization) };
}

/** The service runs a config only for the organization that it names. */
export function requireSameOrganization({ organization }: NamedConfig, wanted: bigint): void {
  if (organization === undefined || organization === wanted) return;
  throw new UsageError(
    `The config names organization ${organization}, so it would never be run for organization ${wanted}. Change its "organization".`,
  );
}

/** The organization for which a config is put to use. */
export function organizationOf(config: NamedConfig, flag: string | undefined): bigint {
  const organization = flag === undefined ? config.organization : readArgument("--organization", flag, id);
  if (organization === undefined) throw new UsageError("A hash does not say whose config it is. Add --organization.");
  requireSameOrganization(config, organization);
  return organization;
}
