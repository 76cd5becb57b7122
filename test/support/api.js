import { Ajv } from "ajv";
import { createApi } from "#src/sdk/client/index.js";
import { until } from "./until.js";

/** Tests poll, from one address. */
export const UNLIMITED = { ORACLE_CALLS_PER_MINUTE: "100000000", ORACLE_DRY_RUNS_PER_MINUTE: "100000" };

export async function signedIn({ url }, wallet) {
  const api = createApi({ url });
  return Object.assign(api, { session: await api.signIn(wallet) });
}

/** The status and message of a call that must be refused. */
export const refusal = (call) =>
  call.then(
    () => "it was not refused",
    ({ status, message }) => `${status} ${message}`,
  );

/** Waits until the service shows a request in a state, and gives it. */
export const inState = ({ url }, requestId, state = "settled") =>
  until(`the request is ${state}`, async () => {
    const request = await createApi({ url })
      .getRequest(requestId)
      .catch(() => undefined);
    return request?.state === state && request;
  });

/** Holds every reply that a test file gets from the API against the service's own OpenAPI document. */
export function holdRepliesToOpenApi() {
  const realFetch = globalThis.fetch;
  const ajv = new Ajv({ strict: false, validateFormats: false });
  let document;
  let misfits = [];

  async function inspect(url, method, reply) {
    document ??= await (await realFetch(`${url.origin}/openapi.json`)).json();
    const fits = (path) => new RegExp(`^${path.replace(/\{\w+\}/g, "[^/]+")}$`).test(url.pathname);
    const operation = document.paths[Object.keys(document.paths).find(fits)]?.[method.toLowerCase()];
    const described = reply.ok ? operation?.responses[reply.status] : document.components.responses.Problem;
    const type = reply.headers.get("content-type")?.split(";")[0];
    const { schema } = described?.content?.[type] ?? {};
    if (!described || (type && !schema)) return `${reply.status} ${type} is not described`;
    return /json/.test(type) && !ajv.validate(schema, await reply.clone().json()) && ajv.errorsText();
  }

  globalThis.fetch = async (given, init = {}) => {
    const [url, { method = "GET" }] = [new URL(given), init];
    const reply = await realFetch(given, init);
    const ours = url.pathname.startsWith("/v1/") && method !== "OPTIONS" && reply.headers.has("x-frame-options");
    const misfit = ours && (await inspect(url, method, reply));
    if (misfit) misfits.push(`${method} ${url.pathname}: ${misfit}`);
    return reply;
  };
  afterEach(() => {
    const found = misfits;
    misfits = [];
    expect(found).toEqual([]);
  });
}
