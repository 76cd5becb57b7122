import { isRecord } from "../json.js";
import { classify, isTimeOut } from "./classify.js";
import type { Reply } from "./transport.js";
import { RpcError } from "./types.js";

/** Enough for any provider's explanation, and little enough to match patterns against. */
const MAX_TEXT = 4000;

/** A call's result. Throws an `RpcError` whose message `explain` makes fit to be shown. */
export function resultOf(reply: Reply, id: number, method: string, explain: (text: string) => string): unknown {
  const { status, json } = reply;
  const body = isRecord(json) ? json : {};
  const refused = body.error !== undefined && body.error !== null;

  if (status === 200) {
    if (json === undefined) throw new RpcError("outage", explain("the reply is not JSON"));
    // A gateway that refuses a call without reading it cannot know its id.
    const ours = body.id === id || (refused && (body.id ?? null) === null);
    if (!ours) throw new RpcError("outage", explain("the reply does not answer this call"));
    if (!refused && "result" in body) return body.result;
    if (!refused) throw new RpcError("outage", explain("the reply holds neither a result nor an error"));
  }

  const error = isRecord(body.error) ? body.error : { message: refused ? body.error : reply.text };
  const text = [error.message, error.data]
    .filter((part) => part !== undefined && part !== null)
    .map((part) => (typeof part === "string" ? part : JSON.stringify(part)))
    .join(" ");
  const code = typeof error.code === "number" ? error.code : undefined;
  const start = text.slice(0, MAX_TEXT);
  const kind = classify({ method, text: start, code, status });
  throw new RpcError(
    kind,
    explain(status === 200 ? text : `HTTP ${status} ${text}`),
    kind === "revert" ? revertData(error.data) : undefined,
    {
      retryAfterMs: retryAfterMs(reply.retryAfter),
      timedOut: kind === "outage" && (status === 504 || isTimeOut(start)),
    },
  );
}

/** Clients give it bare, after the word "Reverted", or one level down. */
function revertData(data: unknown): string | undefined {
  const found = isRecord(data) ? (isRecord(data.originalError) ? data.originalError : data).data : data;
  if (typeof found !== "string") return undefined;
  const hex = found.replace(/^revert(ed)? /i, "").toLowerCase();
  return /^0x[0-9a-f]*$/.test(hex) && hex.length % 2 === 0 ? hex : undefined;
}

function retryAfterMs(header = ""): number | undefined {
  const ms = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return ms > 0 ? ms : undefined;
}
