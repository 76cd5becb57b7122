import { WebSocket } from "ws";
import { isRecord } from "../json.js";
import type { Endpoint } from "./endpoint.js";
import { broken, MAX_REPLY_BYTES, NoReply, oversize, type Reply, timeOut, toReply } from "./transport.js";
import type { Transport } from "./transport.js";

export interface SocketEvents {
  /** The payload of a subscription's message. */
  onNotice(result: unknown): void;
  /** The connection is gone, and its subscriptions with it. */
  onClose(): void;
}

const PING_EVERY_MS = 15_000;

/** Connects at the first call, and again at the first call after the connection is lost. */
export function createSocketTransport(endpoint: Endpoint, timeoutMs: number, events: SocketEvents): Transport {
  const waiting = new Map<number, (outcome: Reply | NoReply) => void>();
  let current: WebSocket | undefined;
  let closed = false;

  function receive(text: string) {
    const reply = toReply(200, text);
    const message = isRecord(reply.json) ? reply.json : {};
    if (message.method === "eth_subscription" && isRecord(message.params)) events.onNotice(message.params.result);
    else if (typeof message.id === "number") waiting.get(message.id)?.(reply);
  }

  function drop(socket: WebSocket, why: NoReply) {
    if (socket !== current) return;
    current = undefined;
    socket.terminate();
    for (const settle of waiting.values()) settle(why);
    events.onClose();
  }

  function connect(): WebSocket {
    const { url, headers } = endpoint;
    const socket = new WebSocket(url, { headers, handshakeTimeout: timeoutMs, maxPayload: MAX_REPLY_BYTES });
    // A connection that a router has forgotten never closes by itself.
    let heard = true;
    const pinger = setInterval(() => {
      if (!heard) return drop(socket, new NoReply("connection", "the connection went silent"));
      heard = false;
      if (socket.readyState === WebSocket.OPEN) socket.ping();
    }, PING_EVERY_MS).unref();

    socket.setMaxListeners(0);
    socket.on("pong", () => (heard = true));
    socket.on("message", (data: Buffer) => {
      heard = true;
      // A server with Nagle's algorithm on holds its next message until this one is acknowledged, which our side would
      // put off for 40 ms. A pong carries the acknowledgement at once, and RFC 6455 asks for no reply to it.
      socket.pong();
      receive(data.toString());
    });
    socket.on("error", (error: Error & { code?: string }) =>
      drop(socket, error.code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH" ? oversize() : broken(error)),
    );
    socket.on("close", () => {
      clearInterval(pinger);
      drop(socket, new NoReply("connection", "the connection was closed"));
    });
    return socket;
  }

  return {
    send: (id, body) =>
      new Promise((resolve, reject) => {
        if (closed) throw new NoReply("connection", "the client is closed");
        const socket = (current ??= connect());
        const timer = setTimeout(() => settle(timeOut(timeoutMs)), timeoutMs);
        function settle(outcome: Reply | NoReply) {
          clearTimeout(timer);
          waiting.delete(id);
          if (outcome instanceof NoReply) reject(outcome);
          else resolve(outcome);
        }
        waiting.set(id, settle);
        if (socket.readyState !== WebSocket.CONNECTING) socket.send(body);
        else socket.once("open", () => waiting.has(id) && socket.send(body));
      }),
    close() {
      closed = true;
      if (current) drop(current, new NoReply("connection", "the client is closed"));
      return Promise.resolve();
    },
  };
}
