import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { getHead } from "../chain/reads.js";
import type { Rpc } from "../chain/types.js";
import { messageOf } from "../errors.js";
import type { Log } from "../log.js";
import { type Running, startLoop } from "../loop.js";
import type { Outbound } from "../outbound/outbound.js";
import type { SecretStore } from "../secrets/secret-store.js";
import type { Database } from "../store/database.js";
import {
  listDueMessages,
  listWaitingWebhooks,
  type Message,
  type MessageChange,
  pruneMessages,
  saveAttempts,
} from "../store/messages.js";
import type { WebhookRow } from "../store/webhooks.js";
import { attemptMessage } from "./attempt.js";
import { laneOf, SECRET_NAME } from "./message.js";

interface Dependencies {
  db: Database;
  rpc: Rpc;
  outbound: Outbound;
  secrets: SecretStore;
  log: Log;
  /** A message waits for as many blocks after its request ended as the request did after it was made. */
  confirmations: number;
}

const CALLS_A_WEBHOOK = 16;
const WEBHOOKS_AT_ONCE = 64;
/** For a wake that was lost between replicas. */
const LOOK_EVERY_MS = 30_000;
const PAUSE_MS = 2000;
const KEEP_MS = 7 * 86_400_000;

/** Sends each webhook its messages, at least once. Each has rounds of its own, so a slow one holds up no other. */
export function startWebhooks({ db, rpc, outbound, secrets, log, confirmations }: Dependencies): Running {
  const stopping = new AbortController();
  const { signal } = stopping;
  setMaxListeners(0, signal);
  const rounds = new Map<string, Promise<void>>();
  let confirmedBlock = confirmations === 0 ? Infinity : 0;

  async function round({ id, url }: WebhookRow): Promise<void> {
    const messages = await listDueMessages(db, id, CALLS_A_WEBHOOK);
    const unconfirmed = ({ endedBlock }: Message) => endedBlock > confirmedBlock;
    if (messages.some(unconfirmed)) confirmedBlock = (await getHead(rpc)).number - confirmations;
    const secret = (await secrets.read(laneOf(id))).get(SECRET_NAME)?.value;
    const attempts = await Promise.all(
      messages.map(async (message): Promise<[Message, MessageChange]> => {
        if (!unconfirmed(message))
          return [message, await attemptMessage({ db, outbound, signal }, { url, secret }, message)];
        const { state, attempts, failure, body } = message;
        return [message, { state, attempts, failure, body, dueMs: Date.now() + PAUSE_MS }];
      }),
    );
    // An attempt that our own stopping cut short is no failure of the receiver's.
    const counted = attempts.filter(([, { state }]) => !signal.aborted || state === "delivered");
    if (counted.length > 0) await saveAttempts(db, counted);
  }

  function begin(webhook: WebhookRow): void {
    const running = round(webhook).catch(async (error: unknown) => {
      if (!signal.aborted) log.warn({ webhook: webhook.id, error: messageOf(error) }, "a webhook's messages must wait");
      await sleep(PAUSE_MS, undefined, { signal }).catch(() => {});
    });
    const ended = running.finally(() => {
      rounds.delete(webhook.id);
      sending.wake();
    });
    rounds.set(webhook.id, ended);
  }

  const sending = startLoop("sending webhooks", log, async () => {
    for (const webhook of await listWaitingWebhooks(db)) {
      if (rounds.has(webhook.id)) continue;
      if (webhook.dueMs > Date.now()) return Math.min(webhook.dueMs - Date.now(), LOOK_EVERY_MS);
      if (rounds.size < WEBHOOKS_AT_ONCE) begin(webhook);
    }
    return LOOK_EVERY_MS;
  });
  const pruning = startLoop("pruning webhooks' messages", log, async () =>
    (await pruneMessages(db, Date.now() - KEEP_MS)) ? 50 : 600_000,
  );
  const stopListening = db.onWake("ended", sending.wake);

  return {
    async stop() {
      stopListening();
      await Promise.all([sending.stop(), pruning.stop()]);
      stopping.abort();
      await Promise.all(rounds.values());
    },
  };
}
