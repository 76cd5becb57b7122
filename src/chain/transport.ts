/** The most that one reply may hold. */
export const MAX_REPLY_BYTES = 32 * 2 ** 20;

export interface Reply {
  status: number;
  /** The parsed body; undefined when it is not JSON. */
  json: unknown;
  text: string;
  retryAfter?: string;
}

/** Carries JSON-RPC calls to one server. `send` rejects with a `NoReply`. */
export interface Transport {
  send(id: number, body: string): Promise<Reply>;
  close(): Promise<void>;
}

export class NoReply extends Error {
  override name = "NoReply";

  constructor(
    readonly why: "time-out" | "size" | "connection",
    message: string,
  ) {
    super(message);
  }
}

export const timeOut = (ms: number) => new NoReply("time-out", `no reply within ${ms} ms`);

export const oversize = () => new NoReply("size", `the reply is over ${MAX_REPLY_BYTES / 2 ** 20} MB`);

/** Node leaves the message empty when every address of a host refuses. */
export const broken = (cause: Error & { code?: string }) =>
  new NoReply("connection", cause.message || (cause.code ?? "the connection failed"));

export function toReply(status: number, text: string, retryAfter?: string): Reply {
  try {
    return { status, text, retryAfter, json: JSON.parse(text) };
  } catch {
    return { status, text, retryAfter, json: undefined };
  }
}
