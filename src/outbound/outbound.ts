import { buildConnector } from "undici";
import type { Abortable } from "../abort.js";
import { type HttpCall, HttpError, type HttpReply } from "../sdk/http.js";
import { decodeText, decompress } from "./body.js";
import { joinCohort } from "./cohort.js";
import { type Connection, createConnection } from "./connection.js";
import { createDeadline, type Deadline } from "./deadline.js";
import { createPublicLookup, refusalOf } from "./guard.js";
import { isAllowed, parseAllowedHost } from "./hosts.js";
import { createPool, type Pool } from "./pool.js";
import { type Outgoing, outgoingOf, redirectOf } from "./request.js";

const DEFAULT_TIMEOUT_MS = 10_000;
const DEFAULT_MAX_BYTES = 2 * 1024 * 1024;
const MOST_REDIRECTS = 5;
const MOST_IDLE_ORIGINS = 256;

export interface Outbound {
  /** Any status is a reply. Throws only `HttpError`, whose message holds no more of the call than its host. */
  http(this: void, call: HttpCall, options?: { signal?: Abortable; followRedirects?: boolean }): Promise<HttpReply>;
  /** Ends the calls under way, and refuses new ones. */
  close(): Promise<void>;
}

/** The one way to call someone's URL: HTTPS and public addresses only, unless the operator allows the host. */
export function createOutbound(settings: { allowHosts: readonly string[]; callsPerHost: number }): Outbound {
  const allowed = new Set(settings.allowHosts.map(parseAllowedHost));
  const connectAnywhere = buildConnector({});
  const connectPublic = buildConnector({ lookup: createPublicLookup() });
  const pools = new Map<string, Pool>();
  let closed = false;

  function poolFor(url: URL): Pool {
    const { origin } = url;
    const known = pools.get(origin);
    if (known) return known;
    const trusted = isAllowed(allowed, url);
    const refusal = trusted ? undefined : refusalOf(url);
    if (refusal) throw refusal;
    dropIdlePools();
    const connect = trusted ? connectAnywhere : connectPublic;
    const pool = createPool(settings.callsPerHost, () => createConnection(origin, connect));
    pools.set(origin, pool);
    return pool;
  }

  function dropIdlePools(): void {
    for (const [origin, pool] of pools) {
      if (pools.size < MOST_IDLE_ORIGINS) return;
      if (!pool.isIdle()) continue;
      pools.delete(origin);
      void pool.close();
    }
  }

  async function follow(
    connection: Connection,
    first: Outgoing,
    maxBytes: number,
    deadline: Deadline,
    follows: (status: number) => boolean,
  ) {
    const { host } = first.url;
    let outgoing = first;
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      if (closed) throw new HttpError("network", `the call to ${host} was not made: the service is stopping`);
      const incoming = await connection.exchange(outgoing, maxBytes, deadline);
      await joinCohort();
      const { status, statusText, headers } = incoming;
      const next = follows(status) && redirectOf(outgoing, status, headers.location);
      if (!next) {
        const body = decompress(host, incoming.body, headers["content-encoding"], maxBytes);
        return { status, statusText, headers, body, text: () => decodeText(body, headers["content-type"]) };
      }
      outgoing = next;
    }
    throw new HttpError("refused", `${host} redirects more than ${MOST_REDIRECTS} times`);
  }

  return {
    async http(call, { signal, followRedirects = true } = {}) {
      const outgoing = outgoingOf(call);
      const pool = poolFor(outgoing.url);
      const deadline = createDeadline(outgoing.url.host, call.timeoutMs ?? DEFAULT_TIMEOUT_MS, signal);
      let connection: Connection | undefined;
      try {
        connection = await pool.take(deadline);
        const follows = (status: number) => followRedirects && !call.stopOnStatus?.includes(status);
        return await follow(connection, outgoing, call.maxBytes ?? DEFAULT_MAX_BYTES, deadline, follows);
      } finally {
        deadline.clear();
        if (connection) pool.giveBack(connection);
      }
    },
    async close() {
      closed = true;
      await Promise.all(Array.from(pools.values(), (pool) => pool.close()));
    },
  };
}
