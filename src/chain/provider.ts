import { messageOf } from "../errors.js";
import { parseEndpoint } from "./endpoint.js";
import { createHttpTransport } from "./http-transport.js";
import { resultOf } from "./reply.js";
import { createSocketTransport, type SocketEvents } from "./socket-transport.js";
import { NoReply } from "./transport.js";
import { type Caller, RpcError, type RpcErrorKind } from "./types.js";

export type CallOutcome = "ok" | RpcErrorKind;

/** JSON-RPC with one server. It throws only `RpcError`. */
export interface Provider extends Caller {
  host: string;
  /** On a WebSocket: set these to hear of subscriptions. */
  events?: SocketEvents;
  close(): Promise<void>;
}

export interface ProviderOptions {
  timeoutMs: number;
  onCall?: (method: string, outcome: CallOutcome) => void;
}

const MAX_MESSAGE = 500;

export function createProvider(url: string, { timeoutMs, onCall }: ProviderOptions): Provider {
  const endpoint = parseEndpoint(url);
  const events = endpoint.url.protocol.startsWith("ws") ? { onNotice() {}, onClose() {} } : undefined;
  const transport = events
    ? createSocketTransport(endpoint, timeoutMs, events)
    : createHttpTransport(endpoint, timeoutMs);
  let lastId = 0;

  async function call<Result>(method: string, params: unknown[] = [], decode?: (result: unknown) => Result) {
    // Redacted before it is cut, so that no half of a key is left.
    const explain = (text: string) =>
      `${method} at ${endpoint.host}: ${endpoint.redact(text).slice(0, MAX_MESSAGE).replace(/\s+/g, " ").trim()}`;
    const id = ++lastId;
    const body = JSON.stringify({ jsonrpc: "2.0", id, method, params });
    let answered = false;
    try {
      const result = resultOf(await transport.send(id, body), id, method, explain);
      answered = true;
      const value = decode ? decode(result) : (result as Result);
      onCall?.(method, "ok");
      return value;
    } catch (thrown) {
      const error = thrown instanceof RpcError && !answered ? thrown : toRpcError(thrown, method, explain);
      onCall?.(method, error.kind);
      throw error;
    }
  }

  return { host: endpoint.host, events, call, close: () => transport.close() };
}

function toRpcError(thrown: unknown, method: string, explain: (text: string) => string): RpcError {
  const message = explain(messageOf(thrown));
  if (thrown instanceof RpcError) return new RpcError(thrown.kind, message);
  const why = thrown instanceof NoReply ? thrown.why : undefined;
  const kind = why === "size" && method === "eth_getLogs" ? "range" : "outage";
  return new RpcError(kind, message, undefined, { timedOut: why === "time-out" });
}
