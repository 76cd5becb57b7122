import type { Status } from "../../monitor/status.js";
import { type MessageSigner, signInMessage } from "./api-sign-in.js";
import { baseOf, type Exchange, exchange, readReply } from "./api-transport.js";
import type * as Types from "./api-types.js";
import type { Whole } from "./contract.js";

export type { MessageSigner } from "./api-sign-in.js";
export { ApiError } from "./api-transport.js";
export type * from "./api-types.js";
export { gatherSignedResult } from "./signed-result.js";
export type { Status };

export type Api = ReturnType<typeof createApi>;

/** A path in which each value stays one segment. */
function at(parts: TemplateStringsArray, ...values: Whole[]): string {
  return String.raw(parts, ...values.map((value) => encodeURIComponent(String(value))));
}

/** A client for one node's API. `token` is a session's, an API token or the operator's; `signIn` sets it. */
export function createApi({ url, token }: { url: string; token?: string }) {
  const base = baseOf(url);
  const send = (method: string, path: string, more?: Exchange) => exchange(base, method, path, { token, ...more });
  const call = async <Reply>(method: string, path: string, more?: Exchange) =>
    readReply<Reply>(await send(method, path, more));
  const get = <Reply>(path: string, query?: object) => call<Reply>("GET", path, { query });
  const list = <Item>(path: string, query?: object) => get<Types.Page<Item>>(path, query);
  const post = <Reply>(path: string, body?: object) => call<Reply>("POST", path, { body });
  const remove = (path: string) => call<void>("DELETE", path);

  return {
    url: base,
    getInfo: () => get<Types.ServiceInfo>("/v1/info"),
    listValidators: () => list<Types.ValidatorInfo>("/v1/validators"),

    /** `site` is the page's own URL, where a front end is served from elsewhere than the service. */
    async signIn(signer: MessageSigner, { site = base }: { site?: string } = {}): Promise<Types.Session> {
      const message = signInMessage(site, await signer.getAddress(), await post<Types.Nonce>("/v1/nonces"));
      const signature = await signer.signMessage(message);
      const session = await post<Types.Session>("/v1/session", { message, signature });
      token = session.token;
      return session;
    },
    getSession: () => get<Types.Caller>("/v1/session"),
    signOut: () => remove("/v1/session").finally(() => (token = undefined)),

    /** Stores nothing. A config that is not valid is a reply, not an error. */
    validateConfig: (config: string) => post<Types.ConfigValidation>("/v1/configs/validate", { config }),
    registerConfig: (config: string, secrets?: Types.GivenSecrets) =>
      post<Types.Registration>("/v1/configs", { config, secrets }),
    listConfigs: (organization: Whole, paging?: Types.Paging) =>
      list<Types.ListedConfig>(at`/v1/organizations/${organization}/configs`, paging),
    getConfig: (organization: Whole, configHash: string) =>
      get<Types.RegisteredConfig>(at`/v1/organizations/${organization}/configs/${configHash}`),
    deleteConfig: (organization: Whole, configHash: string) =>
      remove(at`/v1/organizations/${organization}/configs/${configHash}`),
    dryRun: (run: Types.DryRun) => post<Types.DryRunVerdict>("/v1/dry-runs", run),

    listSecrets: (organization: Whole) => list<Types.SecretInfo>(at`/v1/organizations/${organization}/secrets`),
    /** Without `hosts`, a stored secret keeps its own. Without `value`, they can only be narrowed. */
    setSecret: (organization: Whole, name: string, body: { value?: string; hosts?: string[] }) =>
      call<Types.SecretInfo>("PUT", at`/v1/organizations/${organization}/secrets/${name}`, { body }),
    deleteSecret: (organization: Whole, name: string) => remove(at`/v1/organizations/${organization}/secrets/${name}`),

    listTokens: (organization: Whole) => list<Types.ApiToken>(at`/v1/organizations/${organization}/tokens`),
    /** The token is shown only this once. */
    createToken: (organization: Whole, body: { name: string; expiresInDays?: number }) =>
      post<Types.ApiToken & { token: string }>(at`/v1/organizations/${organization}/tokens`, body),
    revokeToken: (organization: Whole, id: string) => remove(at`/v1/organizations/${organization}/tokens/${id}`),

    listWebhooks: (organization: Whole) => list<Types.Webhook>(at`/v1/organizations/${organization}/webhooks`),
    /** The secret that signs its messages is shown only this once. */
    createWebhook: (organization: Whole, body: { url: string }) =>
      post<Types.Webhook & { secret: string }>(at`/v1/organizations/${organization}/webhooks`, body),
    deleteWebhook: (organization: Whole, id: string) => remove(at`/v1/organizations/${organization}/webhooks/${id}`),
    listWebhookMessages: (organization: Whole, id: string, paging?: Types.Paging) =>
      list<Types.WebhookMessage>(at`/v1/organizations/${organization}/webhooks/${id}/messages`, paging),

    listInstances: (filter?: { organization?: Whole; configHash?: string } & Types.Paging) =>
      list<Types.ListedInstance>("/v1/instances", filter),
    getInstance: (validationId: Whole) => get<Types.InstanceInfo>(at`/v1/instances/${validationId}`),
    /** The board that the instance's passes count for: its own, or one that it shares. */
    getLeaderboard: (validationId: Whole, paging?: Types.Paging) =>
      get<Types.Leaderboard>(at`/v1/instances/${validationId}/leaderboard`, paging),
    listBoards: (organization: Whole, paging?: Types.Paging) =>
      list<{ board: string }>(at`/v1/organizations/${organization}/boards`, paging),
    getBoard: (organization: Whole, board: string, paging?: Types.Paging) =>
      get<Types.Leaderboard>(at`/v1/organizations/${organization}/boards/${board}`, paging),

    /** Newest first. */
    listRequests: (filter?: Types.RequestFilter & { organization?: Whole } & Types.Paging) =>
      list<Types.RequestInfo>("/v1/requests", filter),
    /** A 404 until the node has read the request's block. */
    getRequest: (requestId: string) => get<Types.RequestInfo>(at`/v1/requests/${requestId}`),
    getSignature: (requestId: string) => get<Types.ResultSignature>(at`/v1/requests/${requestId}/signature`),
    listEvidence: (organization: Whole, filter?: Types.RequestFilter & Types.Paging) =>
      list<Types.RequestWithEvidence>(at`/v1/organizations/${organization}/requests`, filter),
    getEvidence: (organization: Whole, requestId: string) =>
      get<Types.RequestWithEvidence>(at`/v1/organizations/${organization}/requests/${requestId}`),
    /** As CSV. */
    exportRequests: async (organization: Whole, filter?: Types.RequestFilter) =>
      (await send("GET", at`/v1/organizations/${organization}/requests.csv`, { query: filter })).text(),

    getStatus: () => get<Status>("/status"),
    getActivity: (bucket?: Types.Activity["bucket"]) => get<Types.Activity>("/v1/operator/activity", { bucket }),
    /** Requests that are open for longer than `olderThan` seconds (60 by default), and passes that are not delivered. */
    listStuck: (query?: { olderThan?: number } & Types.Paging) => list<Types.RequestInfo>("/v1/operator/stuck", query),

    /** Any other route, with this client's token. */
    call,
  };
}
