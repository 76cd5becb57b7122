import { type HttpCall, HttpError } from "../sdk/http.js";
import { ACCEPTED_ENCODINGS } from "./body.js";

/** A call as it goes on the wire. Header names are in lower case. */
export interface Outgoing {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body: string | Uint8Array | undefined;
}

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** These say where a call goes and where it ends, which is for the connection to say. */
const FRAMING = /^(host|content-length|transfer-encoding|connection|keep-alive|upgrade|expect|te|trailer)$/;

/** No message quotes the call, any part of which may be a secret. */
export function outgoingOf(call: HttpCall): Outgoing {
  const url = parseUrl(call.url);
  if (url?.protocol !== "https:" && url?.protocol !== "http:") {
    throw new HttpError("refused", "the URL is not valid: it must start with https://");
  }
  const method = (call.method ?? "GET").toUpperCase();
  if (!TOKEN.test(method) || method === "CONNECT") throw new HttpError("refused", "the HTTP method is not valid");

  const headers: Record<string, string> = { "user-agent": "validator-oracle", "accept-encoding": ACCEPTED_ENCODINGS };
  if (url.username || url.password) headers.authorization = basicAuthorization(url);
  for (const [name, value] of Object.entries(call.headers ?? {})) {
    if (!TOKEN.test(name) || /[^\t -~\x80-\uffff]/.test(value)) {
      throw new HttpError("refused", "a header has a line break, or another character that HTTP does not allow there");
    }
    const lower = name.toLowerCase();
    // Each character of a header is written as one byte, so other text goes as its UTF-8 bytes.
    if (!FRAMING.test(lower)) headers[lower] = /[^\t -~]/.test(value) ? Buffer.from(value).toString("latin1") : value;
  }
  return { url, method, headers, body: call.body };
}

/** The call that a reply redirects to, if it does. */
export function redirectOf(from: Outgoing, status: number, location: string | undefined): Outgoing | undefined {
  if (!REDIRECTS.has(status) || location === undefined) return undefined;
  const url = parseUrl(Buffer.from(location, "latin1").toString(), from.url);
  if (url?.origin !== from.url.origin || url.protocol !== from.url.protocol) {
    throw new HttpError("refused", `${from.url.host} redirects to another origin, which is never followed`);
  }
  const becomesGet = status === 303 ? from.method !== "HEAD" : status < 303 && from.method === "POST";
  if (!becomesGet) return { ...from, url };
  const headers = Object.fromEntries(Object.entries(from.headers).filter(([name]) => !name.startsWith("content-")));
  return { url, method: "GET", headers, body: undefined };
}

/** Whether sending it twice does no more than sending it once. */
export function isRepeatable({ method, headers }: Outgoing): boolean {
  return ["GET", "HEAD", "OPTIONS", "PUT", "DELETE"].includes(method) || "idempotency-key" in headers;
}

function parseUrl(text: string, base?: URL): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}

function basicAuthorization({ username, password }: URL): string {
  const bytes = `${username}:${password}`.replace(/%([0-9a-f]{2})/gi, (_escape, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return `Basic ${btoa(bytes)}`;
}
