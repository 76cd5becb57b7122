import { cached } from "../../cached.js";
import type { Secret, Secrets } from "../../configs/config.js";
import { hostOf, normalHost } from "../../outbound/hosts.js";
import { createRedactor, type Redactor } from "../../outbound/redact.js";
import { type HttpCall, HttpError } from "../../sdk/http.js";
import { lastingError } from "../../sdk/verdict.js";

/** The secrets of one attempt: who has read which, where they may go, and what must be hidden afterwards. */
export interface Vault {
  /** Throws a `VerdictError` that names the secret unless it is stored. */
  demand(name: string): Secret;
  /** Gives a value to the rule that owns `held`. */
  read(name: string, held: Set<string>): string;
  /** Throws an `HttpError` unless this rule may make this call. */
  clear(call: HttpCall, held: ReadonlySet<string>): void;
  /** Hides every secret that was read, and those that are named. */
  redactor(named: readonly string[]): (text: string) => string;
}

export function createVault(secrets: Secrets, redactorOf: (value: string) => Redactor): Vault {
  const read = new Map<string, Secret>();

  function demand(name: string): Secret {
    const secret = secrets.get(name);
    if (secret?.value) return secret;
    const reason = `the secret ${name} is ${secret ? "empty" : "missing"}: the organization must store a value for it`;
    throw lastingError(reason);
  }

  return {
    demand,
    read(name, held) {
      const secret = demand(name);
      read.set(name, secret);
      held.add(name);
      return secret.value;
    },
    clear(call, held) {
      if (read.size === 0 || !URL.canParse(call.url)) return;
      const host = hostOf(new URL(call.url));
      for (const [name, secret] of read) {
        if (mayGoTo(secret, host)) continue;
        // A rule may have been handed another rule's secret. The same value may also be stored for both hosts.
        const handedOver = () =>
          redactorOf(secret.value).holds(textOf(call)) &&
          ![...held].some((own) => read.get(own)?.value.includes(secret.value));
        if (held.has(name) || handedOver()) {
          throw new HttpError(
            "refused",
            `the secret ${name} was not stored for ${host}: store it again, for that host`,
          );
        }
      }
    },
    redactor(named) {
      const values = new Set([...named, ...read.keys()].flatMap((name) => secrets.get(name)?.value ?? []));
      // The longest first, so that hiding a secret that is part of another does not break that one up.
      const redactors = [...values].sort((a, b) => b.length - a.length).map(redactorOf);
      return (text) => redactors.reduce((hidden, { redact }) => redact(hidden), text);
    },
  };
}

/** Working out a secret's forms costs more than the rest of an attempt, so the latest are kept. */
export function createRedactorCache(): (value: string) => Redactor {
  return cached(256, (value) => createRedactor([value]));
}

function mayGoTo({ hosts }: Secret, host: string): boolean {
  return hosts === "any" || hosts.some((stored) => stored === host || normalHost(stored) === host);
}

function textOf({ url, headers = {}, body = "" }: HttpCall): string {
  return [url, ...Object.entries(headers).flat(), Buffer.from(body).toString()].join("\n");
}
