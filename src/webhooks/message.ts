// A message as Standard Webhooks (standardwebhooks.com) describes it.
import { createHash, createHmac, randomBytes } from "node:crypto";
import type { WebhookEvent } from "../sdk/client/api-types.js";
import type { Message } from "../store/messages.js";

const SECRET_PREFIX = "whsec_";
const MINUTE_MS = 60_000;
/** After the first failure, the second and so on: about three days in all. */
const WAITS_MS = [5000, ...[1, 5, 30, 120, 300, 600, 840, 1200, 1440].map((minutes) => minutes * MINUTE_MS)];

/** Where a webhook's secret is kept among the others, so that a rotation of the key covers it. */
export const SECRET_NAME = "signing";
export const laneOf = (webhookId: string): string => `webhook:${webhookId}`;

export const newSecret = (): string => SECRET_PREFIX + randomBytes(32).toString("base64");

export function typeOf({ ending }: Pick<Message, "ending">): WebhookEvent["type"] {
  return ending === "expired" || ending === "superseded" ? `request.${ending}` : "request.settled";
}

/** The same on every attempt and from every node, so that a receiver can tell a repeat. */
export function idOf({ requestId, ending }: Pick<Message, "requestId" | "ending">): string {
  return `msg_${createHash("sha256").update(`${requestId} ${ending}`).digest("hex").slice(0, 32)}`;
}

export function signedHeaders(secret: string, id: string, body: string, nowMs: number): Record<string, string> {
  const timestamp = String(Math.floor(nowMs / 1000));
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  return { "webhook-id": id, "webhook-timestamp": timestamp, "webhook-signature": `v1,${signature}` };
}

/** How long to wait after this many failed attempts, with up to a tenth more as jitter. Undefined: give up. */
export function waitAfter(attempts: number, random = Math.random): number | undefined {
  const waitMs = WAITS_MS[attempts - 1];
  return waitMs && Math.round(waitMs * (1 + random() / 10));
}
