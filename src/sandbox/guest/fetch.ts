import type { SourceReply } from "../calls.js";
import { AbortSignal } from "./abort.js";
import { Body, contentOf } from "./body.js";
import { Headers } from "./headers.js";
import { sendErrand } from "./host.js";
import { URL } from "./url.js";

interface RequestInit {
  method?: string;
  headers?: unknown;
  body?: unknown;
  signal?: AbortSignal | null;
}

interface ResponseInit {
  status?: number;
  statusText?: string;
  headers?: unknown;
  url?: string;
}

const WITHOUT_BODY = [204, 205, 304];

function bytesFor(body: unknown, headers: Headers): Uint8Array | undefined {
  if (body === undefined || body === null) return undefined;
  const { bytes, type } = contentOf(body);
  if (type && !headers.has("content-type")) headers.set("content-type", type);
  return bytes;
}

export class Request extends Body {
  readonly #fields: { url: string; method: string; headers: Headers; signal: AbortSignal };

  constructor(input: string | URL | Request, init: RequestInit | null = {}) {
    const base = input instanceof Request ? input : undefined;
    const method = String(init?.method ?? base?.method ?? "GET").toUpperCase();
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(method)) throw new TypeError("Method is not valid");
    if (["CONNECT", "TRACE", "TRACK"].includes(method)) throw new TypeError("Method is forbidden");
    const headers = new Headers(init?.headers === undefined ? base?.headers : init.headers);
    const bytes = bytesFor(init?.body ?? (base && Body.peek(base)), headers);
    if (bytes && (method === "GET" || method === "HEAD")) {
      throw new TypeError("Request with GET/HEAD method cannot have body");
    }
    super(bytes);
    const url = input instanceof Request ? input.url : String(input);
    this.#fields = { url, method, headers, signal: init?.signal ?? base?.signal ?? new AbortSignal() };
  }

  get url(): string {
    return this.#fields.url;
  }
  get method(): string {
    return this.#fields.method;
  }
  get headers(): Headers {
    return this.#fields.headers;
  }
  get signal(): AbortSignal {
    return this.#fields.signal;
  }

  clone(): Request {
    return new Request(this);
  }
}

export class Response extends Body {
  readonly #fields: { status: number; statusText: string; headers: Headers; url: string };

  constructor(body?: unknown, { status = 200, statusText = "", url = "", ...init }: ResponseInit = {}) {
    const headers = new Headers(init.headers);
    super(bytesFor(body, headers));
    this.#fields = { status, statusText, headers, url };
  }

  static json(value: unknown, init: ResponseInit = {}): Response {
    const headers = new Headers(init.headers);
    if (!headers.has("content-type")) headers.set("content-type", "application/json");
    return new Response(JSON.stringify(value), { ...init, headers });
  }

  get status(): number {
    return this.#fields.status;
  }
  get statusText(): string {
    return this.#fields.statusText;
  }
  get headers(): Headers {
    return this.#fields.headers;
  }
  get url(): string {
    return this.#fields.url;
  }
  get ok(): boolean {
    return this.status >= 200 && this.status < 300;
  }
  get redirected(): boolean {
    return false;
  }
  get type(): string {
    return "basic";
  }

  clone(): Response {
    return new Response(Body.peek(this), this.#fields);
  }
}

let maxBodyBytes = 0;

/** One byte more than the limit is enough to be refused, and spares handing over the rest. */
export function limitBodies(bytes: number): void {
  maxBodyBytes = bytes + 1;
}

export function fetch(input: unknown, init?: RequestInit): Promise<Response> {
  if (typeof input !== "string" && !(input instanceof URL) && !(input instanceof Request)) {
    throw new Error("fetch only accepts string, URL or Request object");
  }
  return exchange(input, init);
}

async function exchange(input: string | URL | Request, init: RequestInit | undefined): Promise<Response> {
  const request = new Request(input, init);
  const { url, method, signal } = request;
  signal.throwIfAborted();
  const headers = Object.fromEntries(request.headers);
  const body = Body.peek(request)?.subarray(0, maxBodyBytes);
  const { answer, abandon } = sendErrand<SourceReply>("http", { url, method, headers, body });
  signal.addEventListener("abort", () => abandon(signal.reason));
  const reply = await answer;
  // A server's own headers must never make the call throw.
  const received = Object.entries(reply.headers).map(([name, value]) => [name, value.replace(/[^\t -\xff]/g, "?")]);
  const hasBody = method !== "HEAD" && !WITHOUT_BODY.includes(reply.status);
  return new Response(hasBody ? reply.body : undefined, { ...reply, headers: received, url });
}
