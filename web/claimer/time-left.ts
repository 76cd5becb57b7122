import type { InstanceChallenge } from "validator-oracle/client";
import { formatSpan, formatTime } from "../format.js";

/** A challenge's period as a figure with its label and note, and as one phrase. */
export function timeLeftOf({ state, startTime, endTime }: InstanceChallenge, now: number) {
  if (state === "upcoming") {
    const value = formatSpan(startTime - now);
    return { label: "Starts in", value, note: `On ${formatTime(startTime)}`, phrase: `Starts in ${value}` };
  }
  if (state !== "active")
    return { label: "Time left", value: "None", note: "It takes no more claims", phrase: "Closed" };
  const value = formatSpan(endTime - now);
  return { label: "Time left", value, note: `Until ${formatTime(endTime)}`, phrase: `${value} left` };
}
