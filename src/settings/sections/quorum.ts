import { list, url, withDefault } from "../setting.js";

export const quorumSettings = {
  peers: withDefault(list(url("http", "https")), "", "The URLs of the other signers' nodes."),
};
