import type { FunctionsSettings } from "../settings/sections/functions.js";

export const laneOf = (subscriptionId: string) => `subscription:${subscriptionId}`;

/** Secrets are kept by owner too, so that whoever takes a subscription over gets none of the last owner's. */
export const secretsLaneOf = (subscriptionId: string, owner: string) => `${laneOf(subscriptionId)}:${owner}`;

export function isServed({ functionsSubscriptions: served }: FunctionsSettings, subscriptionId: string): boolean {
  return served === "all" || served.includes(subscriptionId);
}
