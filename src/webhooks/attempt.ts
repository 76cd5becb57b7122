import { publicView } from "../api/request-view.js";
import { messageOf } from "../errors.js";
import type { Outbound } from "../outbound/outbound.js";
import type { WebhookEvent } from "../sdk/client/api-types.js";
import type { Database } from "../store/database.js";
import { endingOf, type Message, type MessageChange } from "../store/messages.js";
import { findRequest } from "../store/overview.js";
import { idOf, signedHeaders, typeOf, waitAfter } from "./message.js";

const TIMEOUT_MS = 15_000;
const GONE = 410;

export interface Receiver {
  url: string;
  /** Undefined once the key that encrypted it was lost. */
  secret: string | undefined;
}

/** Tries a message once, and gives what to store of that. */
export async function attemptMessage(
  { db, outbound, signal }: { db: Database; outbound: Outbound; signal: AbortSignal },
  { url, secret }: Receiver,
  message: Message,
): Promise<MessageChange> {
  const attempts = message.attempts + 1;
  const end = (state: Message["state"], failure: string | null) => ({
    state,
    attempts,
    failure,
    body: null,
    dueMs: Date.now(),
  });
  const request = await findRequest(db, message.requestId);
  // If it ends in this way again, the message is enqueued afresh.
  if (request && endingOf(request) !== message.ending) return end("abandoned", "a reorg undid what it told of");

  const data = request && publicView(request);
  const event =
    data && ({ type: typeOf(message), timestamp: data.endedAt ?? data.requestedAt, data } satisfies WebhookEvent);
  const body = message.body ?? (event && JSON.stringify(event));
  if (body === undefined) return end("abandoned", "its request is no longer kept");
  if (secret === undefined) return end("abandoned", "the webhook's secret is lost: delete it, and make it again");

  const headers = { "content-type": "application/json", ...signedHeaders(secret, idOf(message), body, Date.now()) };
  let failure: string;
  try {
    // A redirect that is followed may turn into a GET, whose 200 would pass for a delivery.
    const call = { url, method: "POST", headers, body, timeoutMs: TIMEOUT_MS };
    const { status } = await outbound.http(call, { signal, followRedirects: false });
    if (status >= 200 && status < 300) return end("delivered", null);
    failure = `it was answered with HTTP ${status}`;
    if (status === GONE) return end("abandoned", failure);
  } catch (error) {
    failure = messageOf(error).replace(/\p{Cc}/gu, " ");
  }
  const waitMs = waitAfter(attempts);
  if (waitMs === undefined) return end("abandoned", failure);
  return { state: "pending", attempts, failure, body, dueMs: Date.now() + waitMs };
}
