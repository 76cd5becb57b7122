export interface HttpCall {
  url: string;
  /** GET by default. */
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  /** For the whole exchange, redirects and body included. */
  timeoutMs?: number;
  /** The most that the body may hold once it is decompressed; 2 MB by default. */
  maxBytes?: number;
  /** A redirect with one of these statuses is the reply, and is not followed. */
  stopOnStatus?: readonly number[];
}

export interface HttpReply {
  status: number;
  statusText: string;
  /** Names are in lower case. */
  headers: Record<string, string>;
  /** Decompressed. */
  body: Uint8Array;
  /** The body, decoded by its declared charset. */
  text(): string;
}

/** Calls a URL through the outbound guard. Any status is a reply; whatever prevents one throws an `HttpError`. */
export type Http = (call: HttpCall) => Promise<HttpReply>;

export class HttpError extends Error {
  override name = "HttpError";

  constructor(
    /** `refused` is our own refusal (the guard, a secret's hosts, a redirect elsewhere); asking again cannot help. */
    readonly kind: "refused" | "timeout" | "network" | "too-large" | "unreadable",
    message: string,
  ) {
    super(message);
  }
}
