import { UsageError } from "../../errors.js";
import { isRecord } from "../../json.js";
import type { ApiProblem, ConfigProblem } from "./api-types.js";

const TIMEOUT_MS = 90_000;

/** The service refused or did not answer. The message gives the cause and the fix. */
export class ApiError extends Error {
  override name = "ApiError";

  constructor(
    /** The HTTP status; 0 when there was no reply. */
    readonly status: number,
    message: string,
    /** Of a config that is not valid. */
    readonly problems: ConfigProblem[] = [],
  ) {
    super(message);
  }
}

export interface Exchange {
  query?: object;
  body?: object;
  token?: string | undefined;
}

/** The URL below which a service's routes are, with no slash at its end. */
export function baseOf(url: string): string {
  const parsed = /^https?:\/\//i.test(url.trim()) && URL.canParse(url) ? new URL(url) : undefined;
  // What was given is not repeated: it may hold a password.
  if (!parsed || parsed.username || parsed.password) {
    throw new UsageError("A service's URL must start with https:// or http://, and hold no user or password.");
  }
  return parsed.origin + parsed.pathname.replace(/(\/v1)?\/*$/, "");
}

/** Gives a reply with a status of 2xx, and throws an `ApiError` for anything else. */
export async function exchange(base: string, method: string, path: string, given: Exchange): Promise<Response> {
  const url = new URL(base + path);
  for (const [name, value] of Object.entries(given.query ?? {})) {
    if (value !== undefined && value !== null) url.searchParams.set(name, String(value));
  }
  const reply = await fetch(url, {
    method,
    headers: {
      ...(given.token && { authorization: `Bearer ${given.token}` }),
      ...(given.body && { "content-type": "application/json" }),
    },
    body:
      given.body && JSON.stringify(given.body, (_, value: unknown) => (typeof value === "bigint" ? `${value}` : value)),
    // A redirect would hand the secrets in a body to another host.
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new ApiError(0, `The service at ${url.host} does not answer. Check its URL, and that it is running.`);
  });
  if (reply.ok) return reply;
  const problem: unknown = await reply.json().catch(() => undefined);
  if (isRecord(problem) && typeof problem.detail === "string") {
    throw new ApiError(reply.status, problem.detail, (problem as Partial<ApiProblem>).problems);
  }
  const fix = reply.status >= 500 ? "Try again later." : "Check its URL: redirects are not followed.";
  throw new ApiError(reply.status, `The service at ${url.host} answered with HTTP ${reply.status}. ${fix}`);
}

export async function readReply<Reply>(reply: Response): Promise<Reply> {
  if (reply.status === 204) return undefined as Reply;
  const body: unknown = await reply.json().catch(() => undefined);
  if (isRecord(body)) return body as Reply;
  throw new ApiError(0, `${new URL(reply.url).host} does not answer as a validator-oracle does. Check the URL.`);
}
