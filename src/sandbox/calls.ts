import { STATUS_CODES } from "node:http";
import { isRecord } from "../json.js";
import { type Http, type HttpCall, HttpError } from "../sdk/http.js";
import type { SandboxSettings } from "../settings/sections/sandbox.js";

/** What `fetch` makes its response of. */
export interface SourceReply {
  status: number;
  statusText: string;
  headers: Record<string, string>;
  body: Uint8Array;
}

const MAX_HEADER_CHARACTERS = 32_768;
const PHRASES: typeof STATUS_CODES = { ...STATUS_CODES, 418: "I'm a teapot" };
const FAILED = "Error during fetch request";

export interface CallOptions {
  http: Http;
  settings: SandboxSettings;
  /** A call got no reply from its server. */
  onUnanswered: (cause: string) => void;
  /** `http` failed in a way that is not the call's fault. */
  onBroken: (error: unknown) => void;
}

/** Makes one run's HTTP calls. As in Chainlink's simulator, a limit or a failure is a reply with a 4xx status. */
export function createCaller(options: CallOptions): (call: unknown) => Promise<SourceReply> {
  const { http, settings } = options;
  const { sandboxCalls, sandboxCallTimeout, sandboxUrlLength, sandboxBodyBytes, sandboxReplyBytes } = settings;
  let count = 0;

  function refusal(status: number, error: string, cause = error): SourceReply {
    options.onUnanswered(cause);
    const body = new TextEncoder().encode(JSON.stringify({ error }));
    const headers = { "content-type": "text/plain;charset=UTF-8", "content-length": String(body.length) };
    return { status, statusText: PHRASES[status] ?? "", headers, body };
  }

  function refusalFor({ kind, message }: HttpError): SourceReply {
    if (kind === "timeout") return refusal(400, `HTTP query exceeded time limit of ${sandboxCallTimeout}ms`);
    if (kind === "too-large") return refusal(413, `Response payload size exceeds ${sandboxReplyBytes} byte limit`);
    return refusal(400, FAILED, message);
  }

  return async (given) => {
    if (++count > sandboxCalls) return refusal(429, `Exceeded maximum of ${sandboxCalls} HTTP queries`);
    const call = readCall(given);
    if (call.url === "") return refusal(400, "Missing target URL parameter");
    if (call.url.length > sandboxUrlLength) {
      return refusal(414, `Destination URL exceeds maximum length of ${sandboxUrlLength}`);
    }
    if ((call.body?.length ?? 0) > sandboxBodyBytes) {
      return refusal(413, `Request payload size exceeds ${sandboxBodyBytes} byte limit`);
    }
    if (Object.entries(call.headers).flat().join("").length > MAX_HEADER_CHARACTERS) {
      return refusal(431, `Request headers exceed ${MAX_HEADER_CHARACTERS} byte limit`);
    }
    if (!URL.canParse(call.url)) return refusal(400, FAILED, "the URL is not valid");

    try {
      const limits = { timeoutMs: sandboxCallTimeout, maxBytes: sandboxReplyBytes };
      const { status, headers, body } = await http({ ...call, ...limits });
      // The simulator gives a status its standard phrase, whatever the server wrote. The copy frees a pooled buffer.
      return { status, statusText: PHRASES[status] ?? "", headers, body: new Uint8Array(body) };
    } catch (error) {
      if (error instanceof HttpError) return refusalFor(error);
      options.onBroken(error);
      throw new Error(FAILED, { cause: error });
    }
  };
}

function readCall(call: unknown): HttpCall & { headers: Record<string, string> } {
  const { url, method, headers, body } = isRecord(call) ? call : ({} as Record<string, unknown>);
  if (typeof url !== "string" || typeof method !== "string" || !isRecord(headers)) {
    throw new TypeError("not an HTTP call");
  }
  const sent = Object.entries(headers).map(([name, value]): [string, string] => [
    name,
    typeof value === "string" ? value : "",
  ]);
  return {
    url,
    method,
    headers: { accept: "*/*", ...Object.fromEntries(sent) },
    body: ArrayBuffer.isView(body) ? new Uint8Array(body.buffer, body.byteOffset, body.byteLength) : undefined,
  };
}
