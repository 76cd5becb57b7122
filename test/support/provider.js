import { startServer } from "./server.js";

/**
 * A provider in front of a real chain, which misbehaves as told and records its `calls` as `{ method, params }`.
 * `meddle({ method, params }, forward)` gives `{ result }`, `{ error }`, `{ http: { status, body, headers } }`, "hang",
 * "reset", or nothing to pass the call on. `forward()` gives the chain's own `{ result }` or `{ error }`; it takes
 * another `method` or `params` to ask instead.
 */
export async function startProvider(chainUrl, meddle = () => undefined) {
  const calls = [];
  const server = await startServer(async ({ body }) => {
    const { id, method, params = [] } = JSON.parse(body);
    calls.push({ method, params });

    async function forward(instead = {}) {
      const response = await fetch(chainUrl, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify({ jsonrpc: "2.0", id, method, params, ...instead }),
      });
      const { result, error } = await response.json();
      return error ? { error } : { result };
    }

    const reply = (await meddle({ method, params }, forward)) ?? (await forward());
    if (typeof reply === "string") return reply;
    return reply.http ?? { json: { jsonrpc: "2.0", id, ...reply } };
  });
  return { url: server.url, calls, stop: server.stop };
}
