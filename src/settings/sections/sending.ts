import { duration, flag, gwei, integer, list, matching, optional, withDefault } from "../setting.js";

const gas = integer(1, Number.MAX_SAFE_INTEGER);
const organization = matching(/^(0|[1-9]\d*)$/, 'a list of organization ids, or "all"');

export const sendingSettings = {
  organizations: optional(
    (given) => (given.toLowerCase() === "all" ? "all" : list(organization)(given)),
    "The ids of the organizations that are served, or `all`. Needed on any chain but a dev chain.",
  ),
  dailyGas: optional(gas, "The most gas spent on validations in a day (UTC). No limit by default."),
  dailyGasPerOrganization: optional(gas, "The same, for each organization."),
  maxFeeGwei: withDefault(gwei, "500", "The highest price that is ever offered for gas."),
  minTipGwei: optional(gwei, "The lowest tip that is offered. The default suits the chain."),
  repriceAfter: optional(duration, "How long a transaction waits before its price is raised. Three blocks by default."),
  maxInFlight: withDefault(integer(1, 64), "4", "The most transactions of one key that wait to be mined."),
  maxBatchGas: withDefault(integer(1_000_000, 1_000_000_000), "12000000", "The most gas that one batch may need."),
  estimateGas: optional(flag, "Ask the provider for an estimate before each batch. The default suits the chain."),
};
