import { duration, list, optional, url, withDefault } from "../setting.js";

export const quorumSettings = {
  peers: withDefault(list(url("http", "https")), "", "The URLs of the other signers' nodes."),
  turnTime: optional(
    duration,
    "How long each node has to send a result before the next does. Three blocks by default.",
  ),
};
