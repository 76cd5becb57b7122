import { setMaxListeners } from "node:events";
import type { Secret, Secrets } from "../configs/config.js";
import { hostOf } from "../outbound/hosts.js";
import type { Outbound } from "../outbound/outbound.js";
import type { Redactor } from "../outbound/redact.js";
import { type Http, type HttpCall, HttpError } from "../sdk/http.js";

interface Run {
  requestId: string;
  secrets: Secrets;
  outbound: Outbound;
  redactorOf: (value: string) => Redactor;
}

/** The HTTP calls of one run of a source. */
export interface Calls {
  http: Http;
  /** Cuts off the calls under way, and tells whether any call met an outage, which another run may not meet. */
  end(): { outage: boolean };
}

/** `holds` looks for no shorter secret. */
const TELLING_LENGTH = 8;
const PASSING: HttpError["kind"][] = ["timeout", "network", "unreadable"];

export function createCalls({ requestId, secrets, outbound, redactorOf }: Run): Calls {
  const ending = new AbortController();
  setMaxListeners(0, ending.signal);
  let [count, underWay, outage] = [0, 0, false];

  function isIn(text: string, { value }: Secret): boolean {
    const { holds, redact } = redactorOf(value);
    return value.length < TELLING_LENGTH ? redact(text) !== text : holds(text);
  }

  /** A source holds all its secrets at once, so where one may go is decided by what a call carries. */
  function clear({ url, headers = {}, body = "" }: HttpCall): void {
    const host = hostOf(new URL(url));
    const mayGo = ({ hosts }: Secret) => hosts === "any" || hosts.includes(host);
    const text = [url, ...Object.entries(headers).flat(), Buffer.from(body).toString()].join("\n");
    const allowed = [...secrets.values()].filter(mayGo);
    for (const [name, secret] of secrets) {
      if (allowed.some(({ value }) => value.includes(secret.value)) || !isIn(text, secret)) continue;
      throw new HttpError("refused", `the secret ${name} was not stored for ${host}: store it again, for that host`);
    }
  }

  return {
    async http(call) {
      clear(call);
      const headers = { ...call.headers, "idempotency-key": ++count === 1 ? requestId : `${requestId}-${count}` };
      underWay++;
      try {
        const reply = await outbound.http({ ...call, headers }, { signal: ending.signal });
        outage ||= reply.status >= 500 || reply.status === 429;
        return reply;
      } catch (error) {
        outage ||= error instanceof HttpError && PASSING.includes(error.kind);
        throw error;
      } finally {
        underWay--;
      }
    },
    end() {
      const met = { outage: outage || underWay > 0 };
      ending.abort();
      return met;
    },
  };
}
