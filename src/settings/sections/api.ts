import ipaddr from "ipaddr.js";
import { UsageError } from "../../errors.js";
import { integer, list, matching, optional, type Reader, url, withDefault } from "../setting.js";

const secretsKey: Reader<string> = (given) =>
  matching(
    /^[0-9a-f]{64}$/,
    "32 bytes in hex, as `openssl rand -hex 32` prints",
  )(given.toLowerCase().replace(/^0x/, ""));

const origin: Reader<string> = (given) => new URL(url("https", "http")(given)).origin;

const proxies: Reader<number | string[]> = (given) => {
  if (/^\d$/.test(given)) return Number(given);
  return list((range) => {
    if (/[.:]/.test(range) && (ipaddr.isValid(range) || (ipaddr.isValidCIDR(range) && !range.endsWith("/0"))))
      return range;
    throw new UsageError("must be a number of proxies, such as 1, or their addresses, such as 10.0.0.0/8");
  })(given);
};

export const apiSettings = {
  publicUrl: withDefault(
    list(origin),
    "",
    "The URLs at which people reach this node, or a front end of yours. A wallet can sign in only at these; with none, only at localhost or this machine's IP address.",
  ),
  secretsKey: optional(
    secretsKey,
    "32 bytes in hex that encrypt organizations' secrets. Without it, none can be stored.",
  ),
  oldSecretsKeys: withDefault(
    list(secretsKey),
    "",
    "Other keys that secrets may be encrypted with, during a rotation.",
  ),
  operatorToken: optional(
    matching(/^[\w.~+/=-]{16,200}$/, "16 to 200 letters and digits, as `openssl rand -hex 32` prints"),
    "Makes `/metrics`, `/status` and `/v1/operator` private: they then need it as a bearer token.",
  ),
  corsOrigins: withDefault(
    list((given) => (given === "*" ? given : origin(given))),
    "*",
    "The sites whose pages may call the API.",
  ),
  trustedProxies: withDefault(
    proxies,
    "0",
    "The proxies whose X-Forwarded-For tells who is calling: how many stand in front, or their addresses and ranges.",
  ),
  callsPerMinute: withDefault(
    integer(10, 100_000_000),
    "3000",
    "The calls that one IP address may make to one process. A costly call counts as several.",
  ),
  dryRunsPerMinute: withDefault(
    integer(1, 100_000),
    "30",
    "The dry runs that one organization may make on one process.",
  ),
};
