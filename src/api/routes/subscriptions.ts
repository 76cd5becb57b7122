import { detailsOf } from "../../functions/logs.js";
import { isServed, laneOf, secretsLaneOf } from "../../functions/subscriptions.js";
import { findRequest } from "../../store/overview.js";
import { GIVEN_SECRETS, normalHosts } from "../given-secrets.js";
import { onePage, pageOf } from "../paging.js";
import { Refusal } from "../problem.js";
import { REQUEST_FIELDS, timeOf } from "../replies.js";
import { adminView } from "../request-view.js";
import type { Call, Routes } from "../route.js";
import { ADDRESS, HOSTS, listOf, matching, object, orNull, SECRET_VALUE, TEXT, TIME } from "../schemas.js";

const SECRETS = pageOf(object({ name: TEXT, hosts: listOf(TEXT), updatedBy: ADDRESS, updatedAt: TIME }));
const TIED_SECRETS = { ...GIVEN_SECRETS, additionalProperties: object({ value: SECRET_VALUE, hosts: HOSTS }) };
const PATH = "/v1/subscriptions/{subscription}";
const OF_A_SUBSCRIPTION = {
  access: "session",
  params: { subscription: matching("^[1-9][0-9]{0,18}$", "a subscription's id, such as 1") },
} as const;

type Given = { secrets: Record<string, { value: string; hosts: string[] }> };

/** A wallet reaches only what it has stored itself, so a former owner can still delete theirs. */
const ownLaneOf = ({ param, caller }: Pick<Call, "param" | "caller">) =>
  secretsLaneOf(param("subscription"), caller().address);

const routes: Routes = ({ db, secrets, functionsRouter, settings, log }) => {
  async function list(lane: string) {
    const stored = await secrets.list(lane);
    return onePage(stored.map(({ updatedMs, ...secret }) => ({ ...secret, updatedAt: timeOf(updatedMs) })));
  }

  async function requireOwner(subscription: string, address: string): Promise<void> {
    if (!functionsRouter) throw new Refusal(404, "This oracle serves no Functions requests. Ask its operator to.");
    const owner = await functionsRouter.ownerOf(subscription);
    if (!owner) throw new Refusal(404, `The router ${functionsRouter.address} has no subscription ${subscription}.`);
    if (owner !== address) {
      throw new Refusal(403, `${address} is not the owner of subscription ${subscription}. Use the key of ${owner}.`);
    }
    if (!isServed(settings, subscription)) {
      throw new Refusal(403, `This oracle does not serve subscription ${subscription}. Ask its operator to.`);
    }
  }

  return [
    {
      ...OF_A_SUBSCRIPTION,
      name: "listSubscriptionSecrets",
      method: "get",
      path: `${PATH}/secrets`,
      summary: "The names and hosts of the secrets that the caller has stored for a Functions subscription.",
      reply: SECRETS,
      handle: (call) => list(ownLaneOf(call)),
    },
    {
      ...OF_A_SUBSCRIPTION,
      name: "setSubscriptionSecrets",
      method: "put",
      path: `${PATH}/secrets`,
      summary: "For a subscription's owner: replaces all its secrets. They serve only requests made under this owner.",
      cost: 10,
      body: object({ secrets: TIED_SECRETS }),
      reply: SECRETS,
      async handle(call: Call<Given>) {
        const [subscription, owner, lane] = [call.param("subscription"), call.caller().address, ownLaneOf(call)];
        await requireOwner(subscription, owner);
        const given = Object.entries(call.body.secrets);
        const tied = new Map(given.map(([name, { value, hosts }]) => [name, { value, hosts: normalHosts(hosts) }]));
        await db.write(async (sql) => {
          await secrets.remove(sql, lane);
          await secrets.put(sql, lane, tied, owner);
        });
        log.info({ subscription, owner, names: [...tied.keys()] }, "stored a subscription's secrets");
        return list(lane);
      },
    },
    {
      ...OF_A_SUBSCRIPTION,
      name: "deleteSubscriptionSecrets",
      method: "delete",
      path: `${PATH}/secrets`,
      summary: "Deletes all that the caller has stored for a subscription, also after it was transferred or cancelled.",
      async handle(call) {
        if (!(await db.write((sql) => secrets.remove(sql, ownLaneOf(call))))) return;
        const [subscription, owner] = [call.param("subscription"), call.caller().address];
        log.info({ subscription, owner }, "deleted a subscription's secrets");
      },
    },
    {
      ...OF_A_SUBSCRIPTION,
      name: "getSubscriptionRequest",
      method: "get",
      path: `${PATH}/requests/{requestId}`,
      summary: "A Functions request with its source's log, for whoever owned the subscription when it was made.",
      reply: object({ ...REQUEST_FIELDS, evidence: orNull({ type: "object" }), input: TEXT }),
      async handle({ param, caller }) {
        const request = await findRequest(db, param("requestId"));
        if (request?.lane !== laneOf(param("subscription"))) {
          throw new Refusal(404, `This node knows no such request of subscription ${param("subscription")}.`);
        }
        const { owner } = detailsOf(request);
        if (owner !== caller().address) throw new Refusal(403, `Only ${owner} may read this request's log.`);
        return adminView(request);
      },
    },
  ];
};

export default routes;
