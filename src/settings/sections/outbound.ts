import { integer, list, text, withDefault } from "../setting.js";

export const outboundSettings = {
  allowHosts: withDefault(list(text), "", "Hosts that may be called though they are private or plain HTTP."),
  callsPerHost: withDefault(integer(1, 10_000), "64", "The most calls at once that one API gets from one process."),
};
