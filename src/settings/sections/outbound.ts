import { parseAllowedHost } from "../../outbound/hosts.js";
import { integer, list, withDefault } from "../setting.js";

export const outboundSettings = {
  allowHosts: withDefault(
    list(parseAllowedHost),
    "",
    "Hosts that may be called though they are private or plain HTTP, each with or without a port.",
  ),
  callsPerHost: withDefault(integer(1, 10_000), "64", "The most calls at once that one API gets from one process."),
};
