import { UsageError } from "../errors.js";

/** One spelling for a host, as a URL has it: lower case, punycode, an IPv6 address in brackets, no final dot. */
export function normalHost(host: string): string | undefined {
  const bracketed = host.includes(":") && !host.startsWith("[") ? `[${host}]` : host;
  if (/[\s/\\?#@*]/.test(host) || !URL.canParse(`https://${bracketed}:1`)) return undefined;
  return hostOf(new URL(`https://${bracketed}`));
}

export function hostOf(url: URL): string {
  return url.hostname.endsWith(".") ? url.hostname.slice(0, -1) : url.hostname;
}

/** An entry of `allowHosts`, as "host" or "host:port". */
export function parseAllowedHost(entry: string): string {
  const [, name = entry, port] = /^([^:]+|\[.*\]):(\d{1,5})$/.exec(entry) ?? [];
  const host = normalHost(name);
  if (host === undefined) {
    throw new UsageError("must list hosts such as api.internal or 10.0.0.5:8080, with no scheme, path or wildcard");
  }
  return port === undefined ? host : `${host}:${Number(port)}`;
}

/** Whether the operator allows this URL's host, on any port or on this one. */
export function isAllowed(allowed: ReadonlySet<string>, url: URL): boolean {
  const port = url.port || (url.protocol === "https:" ? "443" : "80");
  return allowed.has(hostOf(url)) || allowed.has(`${hostOf(url)}:${port}`);
}
