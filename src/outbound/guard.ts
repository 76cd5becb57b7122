import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import { isIP, type LookupFunction } from "node:net";
import ipaddr from "ipaddr.js";
import { HttpError } from "../sdk/http.js";

const GLOBAL_UNICAST = ipaddr.IPv6.parseCIDR("2000::/3");
const NAT64 = ipaddr.IPv6.parseCIDR("64:ff9b::/96");
/** Azure serves its platform to each machine at this address, which is in a public range. */
const AZURE_PLATFORM = "168.63.129.16";

/** Whether an IP address is on the public internet. False for anything but an address in its usual spelling. */
export function isPublicAddress(address: string): boolean {
  if (isIP(address) === 0 || !ipaddr.isValid(address)) return false;
  const parsed = ipaddr.parse(address);
  if (!(parsed instanceof ipaddr.IPv6)) return parsed.range() === "unicast" && address !== AZURE_PLATFORM;
  // An IPv6-only network reaches all of IPv4 through NAT64, so the address inside decides.
  if (parsed.match(NAT64)) return isPublicAddress(parsed.toByteArray().slice(12).join("."));
  return parsed.match(GLOBAL_UNICAST) && parsed.range() === "unicast";
}

/** Why a host that the operator has not allowed may not be called, as far as its URL shows. */
export function refusalOf(url: URL): HttpError | undefined {
  if (url.protocol !== "https:") return refusal(url.hostname, "would be called over plain HTTP: use https://");
  // The URL parser has already turned spellings such as 0x7f.1 and 2130706433 into the usual one.
  const address = url.hostname.replace(/^\[|\]$/g, "");
  return isIP(address) === 0 || isPublicAddress(address) ? undefined : notPublic(url.hostname);
}

/** The addresses of a name that may be connected to. Throws when there are none. */
export function publicAmong(hostname: string, addresses: LookupAddress[]): [LookupAddress, ...LookupAddress[]] {
  const [first, ...others] = addresses.filter(({ address }) => isPublicAddress(address));
  if (!first) throw notPublic(hostname);
  return [first, ...others];
}

/** A socket connects to what this gives it, so a name cannot change its address between the check and the call. */
export function createPublicLookup(): LookupFunction {
  // Look-ups share a few threads. With one at a time for each name, a name that hangs takes only one of them.
  const pending = new Map<string, Promise<LookupAddress[]>>();
  return (hostname, options, callback) => {
    const found =
      pending.get(hostname) ??
      lookup(hostname, { all: true, hints: options.hints }).finally(() => pending.delete(hostname));
    pending.set(hostname, found);
    found
      .then((addresses) => publicAmong(hostname, addresses))
      .then(
        (usable) => (options.all ? callback(null, usable) : callback(null, usable[0].address, usable[0].family)),
        (thrown: Error) => callback(thrown, ""),
      );
  };
}

function notPublic(hostname: string): HttpError {
  return refusal(hostname, "is not a public address: use one that is");
}

function refusal(hostname: string, problem: string): HttpError {
  return new HttpError("refused", `${hostname} ${problem}, or have the operator add it to ORACLE_ALLOW_HOSTS`);
}
