import { getHead } from "../../chain/reads.js";
import { refusalOf } from "../../outbound/guard.js";
import { isAllowed } from "../../outbound/hosts.js";
import type { Page, Webhook, WebhookMessage } from "../../sdk/client/api-types.js";
import { lockName } from "../../store/lock.js";
import { listMessages, type Message } from "../../store/messages.js";
import { deleteWebhook, listWebhooks, saveWebhook, type WebhookRow } from "../../store/webhooks.js";
import { idOf, laneOf, newSecret, SECRET_NAME, typeOf } from "../../webhooks/message.js";
import { numberIn, onePage, pageOf, type PageQuery, PAGING, toPage } from "../paging.js";
import { Refusal } from "../problem.js";
import { timeOf } from "../replies.js";
import type { Call, Routes } from "../route.js";
import { ADDRESS, HASH, line, object, oneOf, orNull, TEXT, TIME, WHOLE } from "../schemas.js";
import { newId } from "../tokens.js";

const MOST_WEBHOOKS = 5;
const WEBHOOK = { id: TEXT, url: TEXT, createdBy: ADDRESS, createdAt: TIME };
const MESSAGE = object({
  id: TEXT,
  type: oneOf("request.settled", "request.expired", "request.superseded"),
  requestId: HASH,
  state: oneOf("pending", "delivered", "abandoned"),
  attempts: WHOLE,
  failure: orNull(TEXT),
  nextAttemptAt: orNull(TIME),
});

const viewOf = ({ id, url, createdBy, createdMs }: WebhookRow): Webhook => ({
  id,
  url,
  createdBy,
  createdAt: timeOf(createdMs),
});

function messageView(message: Message): WebhookMessage {
  const { requestId, state, attempts, failure, dueMs } = message;
  const nextAttemptAt = state === "pending" ? timeOf(dueMs) : null;
  return { id: idOf(message), type: typeOf(message), requestId, state, attempts, failure, nextAttemptAt };
}

/** What can be told from the URL alone. The guard decides again on each call, by the address that it connects to. */
export function checkedUrl(given: string, allowHosts: string[]): string {
  const url = /^https?:\/\//i.test(given) && URL.canParse(given) ? new URL(given) : undefined;
  if (!url || url.username || url.password || url.hash) {
    throw new Refusal(400, "url must start with https://, and hold no user, password or #.");
  }
  const refusal = isAllowed(new Set(allowHosts), url) ? undefined : refusalOf(url);
  if (refusal) throw new Refusal(400, `${refusal.message}.`);
  return url.href;
}

const routes: Routes = ({ db, rpc, secrets, rights, settings }) => {
  async function find({ param }: Pick<Call, "param">): Promise<WebhookRow> {
    const webhook = (await listWebhooks(db.sql, [param("organization")])).find(({ id }) => id === param("id"));
    if (webhook) return webhook;
    throw new Refusal(404, "The organization has no such webhook. List its webhooks for their ids.");
  }

  return [
    {
      name: "listWebhooks",
      method: "get",
      path: "/v1/organizations/{organization}/webhooks",
      summary: "An organization's webhooks.",
      access: "admin",
      reply: pageOf(object(WEBHOOK)),
      handle: async ({ param }) => onePage((await listWebhooks(db.sql, [param("organization")])).map(viewOf)),
    },
    {
      name: "createWebhook",
      method: "post",
      path: "/v1/organizations/{organization}/webhooks",
      summary: "Has a URL told of each request that ends from now on. The secret that signs is shown only this once.",
      access: "admin",
      cost: 10,
      body: object({ url: line(2000) }),
      reply: object({ ...WEBHOOK, secret: TEXT }),
      async handle({ param, body, caller }: Call<{ url: string }>) {
        const [organization, createdBy] = [param("organization"), caller().address];
        rights.requireServed(organization);
        const url = checkedUrl(body.url, settings.allowHosts);
        const { number: sinceBlock, timestamp: sinceTime } = await getHead(rpc);
        const webhook = { id: newId(), organization, url, sinceBlock, sinceTime, createdBy, createdMs: Date.now() };
        const secret = newSecret();
        await db.write(async (sql) => {
          await lockName(db, sql, `webhooks:${organization}`);
          if ((await listWebhooks(sql, [organization])).length >= MOST_WEBHOOKS) {
            throw new Refusal(409, `The limit is ${MOST_WEBHOOKS} webhooks for an organization. Delete one first.`);
          }
          await saveWebhook(sql, webhook);
          await secrets.put(sql, laneOf(webhook.id), new Map([[SECRET_NAME, { value: secret, hosts: [] }]]), createdBy);
        });
        return { ...viewOf(webhook), secret };
      },
    },
    {
      name: "deleteWebhook",
      method: "delete",
      path: "/v1/organizations/{organization}/webhooks/{id}",
      summary: "Deletes a webhook, and the messages that wait for it.",
      access: "admin",
      async handle(call) {
        const { id } = await find(call);
        await db.write(async (sql) => {
          await deleteWebhook(sql, id);
          await secrets.remove(sql, laneOf(id));
        });
      },
    },
    {
      name: "listWebhookMessages",
      method: "get",
      path: "/v1/organizations/{organization}/webhooks/{id}/messages",
      summary: "A webhook's messages of the last week, newest first, and why any failed.",
      access: "admin",
      query: PAGING,
      reply: pageOf(MESSAGE),
      async handle(call: Call<never, PageQuery>): Promise<Page<WebhookMessage>> {
        const { cursor, limit } = call.query;
        const messages = await listMessages(db, (await find(call)).id, numberIn(cursor), limit + 1);
        const { items, next } = toPage(messages, limit, ({ id }) => id);
        return { items: items.map(messageView), next };
      },
    },
  ];
};

export default routes;
