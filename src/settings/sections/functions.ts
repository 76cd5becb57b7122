import { list, matching, type Values, withDefault } from "../setting.js";

const subscription = matching(/^[1-9]\d*$/, 'a list of subscription ids, or "all"');

export const functionsSettings = {
  functionsSubscriptions: withDefault(
    (given): "all" | string[] => (given.toLowerCase() === "all" ? "all" : list(subscription)(given)),
    "all",
    "The ids of the Functions subscriptions whose sources are run, or `all`. The requests of others get an error.",
  ),
};

export type FunctionsSettings = Values<typeof functionsSettings>;
