import { unescape } from "node:querystring";

/** A URL that may hold a key, split into what is sent and what may be shown. */
export interface Endpoint {
  /** Without the user and password, which are in `headers`. */
  url: URL;
  headers: Record<string, string>;
  /** All that may be shown of the URL. */
  host: string;
  /** Removes the rest of the URL from a text, in case the server echoes it. */
  redact(text: string): string;
}

/** A shorter part of a path or query, such as "v2", is no key, and hiding it would garble messages. */
const SHORTEST_KEY = 4;

export function parseEndpoint(given: string): Endpoint {
  const url = new URL(given);
  const { username, password } = url;
  const basic = username || password ? Buffer.from(unescape(`${username}:${password}`)).toString("base64") : "";
  url.username = url.password = url.hash = "";

  const parts = [url.pathname + url.search, ...url.pathname.split("/"), ...url.search.split(/[?&=]/)];
  const hidden = [...parts.filter((part) => part.length >= SHORTEST_KEY), username, password, basic]
    .filter((part) => part !== "")
    .flatMap((part) => [part, unescape(part), unescape(part.replaceAll("+", " ")), encodeURIComponent(unescape(part))])
    .flatMap((part) => [part, JSON.stringify(part).slice(1, -1)])
    .sort((a, b) => b.length - a.length)
    .map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pattern = hidden.length > 0 ? new RegExp([...new Set(hidden)].join("|"), "gi") : undefined;

  return {
    url,
    headers: basic ? { authorization: `Basic ${basic}` } : {},
    host: url.host,
    redact: (text) => (pattern ? text.replace(pattern, "[hidden]") : text),
  };
}
