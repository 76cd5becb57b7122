import { type buildConnector, Client, type Dispatcher } from "undici";
import { HttpError } from "../sdk/http.js";
import { tooLarge } from "./body.js";
import type { Deadline } from "./deadline.js";
import { isRepeatable, type Outgoing } from "./request.js";

/** A reply as it came, its body perhaps still compressed. */
export interface Incoming {
  status: number;
  statusText: string;
  headers: Record<string, string>;
  body: Buffer;
}

/** One socket to one origin, opened when it is needed and kept alive. It carries one call at a time. */
export interface Connection {
  exchange(outgoing: Outgoing, maxBytes: number, deadline: Deadline): Promise<Incoming>;
  close(): Promise<void>;
}

const NO_BYTES = Buffer.alloc(0);
const CLOSED = new Set(["UND_ERR_SOCKET", "ECONNRESET", "EPIPE"]);
const CAUSES = new Map([
  ["ENOTFOUND", "its name is unknown"],
  ["EAI_AGAIN", "its name could not be looked up"],
  ["ECONNREFUSED", "it refused the connection"],
  ["UND_ERR_CONNECT_TIMEOUT", "it did not accept the connection in time"],
  ["UND_ERR_HEADERS_OVERFLOW", "its headers are too large"],
  ["UND_ERR_RES_CONTENT_LENGTH_MISMATCH", "its reply was cut short"],
  ...Array.from(CLOSED, (code) => [code, "it closed the connection"] as const),
]);

export function createConnection(origin: string, connect: buildConnector.connector): Connection {
  let client: Client | undefined;
  /** Whether the open socket has carried a call before. */
  let reused = false;

  function open(): Client {
    // The deadline covers the whole call, so undici's own timers are off.
    const opened = new Client(origin, { connect, headersTimeout: 0, bodyTimeout: 0, keepAliveMaxTimeout: 30_000 });
    return opened.on("connect", () => (reused = false));
  }

  async function close(): Promise<void> {
    const closing = client;
    client = undefined;
    reused = false;
    await closing?.destroy();
  }

  async function exchange(outgoing: Outgoing, maxBytes: number, deadline: Deadline): Promise<Incoming> {
    const progress = { answered: false };
    try {
      const incoming = await dispatch((client ??= open()), outgoing, maxBytes, deadline, progress);
      reused = true;
      return incoming;
    } catch (thrown) {
      // A server may close an idle socket just as we write to it. That says nothing about the server.
      const stale = reused && !progress.answered && CLOSED.has(codeOf(thrown));
      void close();
      if (stale && isRepeatable(outgoing)) return exchange(outgoing, maxBytes, deadline);
      throw thrown instanceof HttpError ? thrown : networkError(outgoing.url.host, codeOf(thrown));
    }
  }

  return { exchange, close };
}

function dispatch(
  client: Client,
  { url, method, headers, body }: Outgoing,
  maxBytes: number,
  deadline: Deadline,
  progress: { answered: boolean },
): Promise<Incoming> {
  return new Promise((resolve, reject) => {
    let late = false;
    deadline.onPassed((reason) => {
      late = true;
      reject(reason);
    });
    if (late) return;

    const chunks: Buffer[] = [];
    let size = 0;
    let incoming: Incoming;
    const options = { path: url.pathname + url.search, method, headers, body } satisfies Dispatcher.DispatchOptions;
    client.dispatch(options, {
      // undici knows this kind of handler by this method.
      onRequestStart() {},
      onResponseStart(_controller, status, received, statusText = "") {
        progress.answered = true;
        incoming = { status, statusText, headers: joinRepeated(received), body: NO_BYTES };
      },
      onResponseData(controller, chunk) {
        size += chunk.length;
        if (size > maxBytes) controller.abort(tooLarge(url.host, maxBytes));
        else chunks.push(chunk);
      },
      onResponseEnd() {
        incoming.body = Buffer.concat(chunks);
        resolve(incoming);
      },
      onResponseError: (_controller, thrown) => reject(thrown),
    });
  });
}

function joinRepeated(headers: Record<string, string | string[] | undefined>): Record<string, string> {
  for (const name in headers) {
    const value = headers[name];
    if (typeof value !== "string") headers[name] = value?.join(", ") ?? "";
  }
  return headers as Record<string, string>;
}

function codeOf(thrown: unknown): string {
  const code = (thrown as { code?: unknown } | undefined)?.code;
  return typeof code === "string" ? code : "";
}

/** Only the code is told: the message of a socket's error may hold addresses of the operator's network. */
function networkError(host: string, code: string): HttpError {
  const secure = /CERT|TLS|SSL|SIGNATURE/.test(code) ? "no trusted TLS connection could be made" : undefined;
  const cause = CAUSES.get(code) ?? secure ?? "it could not be reached, or did not answer in HTTP";
  return new HttpError("network", `the call to ${host} failed: ${cause}${code && ` (${code})`}`);
}
