import { duration, integer, withDefault } from "../setting.js";

export const judgingSettings = {
  judgeTimeout: withDefault(duration, "60s", "How long one attempt of a validator may take."),
  retryFor: withDefault(duration, "10m", "How long a request is tried again before it ends as an error."),
  judgeConcurrency: withDefault(integer(1, 100_000), "512", "The most requests that one process judges at once."),
  judgeConcurrencyPerOrganization: withDefault(
    integer(1, 100_000),
    "32",
    "The most requests of one organization, or one subscription, that one process judges at once.",
  ),
};
