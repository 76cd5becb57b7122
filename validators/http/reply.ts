import {
  error,
  type Evidence,
  excerpt,
  fail,
  type HttpReply,
  type JudgeContext,
  judgeExpect,
  parseExactJson,
  pass,
  type Verdict,
} from "../../src/sdk/index.js";
import type { HttpOptions } from "./options.js";

/** Besides 5xx: Request Timeout, Conflict (the first call with this Idempotency-Key still runs), Too Early, Too Many. */
const PASSING_STATUSES = [408, 409, 425, 429];
const LASTING_STATUSES = [501, 505];
const GRAPHQL_KEYS = ["data", "errors", "extensions"];

export function judgeReply(context: JudgeContext<HttpOptions>, reply: HttpReply): Verdict {
  const { failOnStatus = [], expect = [] } = context.options;
  const { status } = reply;
  const text = reply.text();
  const evidence = { status, reply: excerpt(text) };

  if (failOnStatus.includes(status)) return fail(`the API said no, with status ${status}`, evidence);
  if (status < 200 || status > 299) return statusError(reply, evidence);

  const data = expect.length > 0 || text.includes('"errors"') ? parse(text) : undefined;
  const errors = graphqlErrors(data);
  if (errors === "no data") return error("the API answered with errors and no data", evidence);
  if (expect.length === 0) return pass(evidence);
  if (data === undefined) return error(`the API's reply is ${text.trim() === "" ? "empty" : "not JSON"}`, evidence);
  if (isMisdecoded(text, reply.body)) {
    return error("the API's reply is not in the charset that it declares, or in UTF-8 if it declares none", evidence);
  }

  const verdict = judgeExpect(context, expect, data, evidence);
  // GraphQL puts null where a field broke down, so beside errors a missing value proves nothing either way.
  const restsOnAbsence = verdict.outcome === "pass" ? expect.some((test) => test.exists === false) : verdict.noData;
  if (errors && restsOnAbsence) return error("the API answered with errors and only part of the data", evidence);
  return verdict;
}

function statusError({ status, headers }: HttpReply, evidence: Evidence): Verdict {
  const retryAfterMs = retryAfterOf(headers, Date.now());
  // Some APIs, GitHub's among them, answer 403 to a caller who is over the rate limit.
  const limited = retryAfterMs !== undefined || headers["x-ratelimit-remaining"] === "0";
  const retry = limited || PASSING_STATUSES.includes(status) || (status >= 500 && !LASTING_STATUSES.includes(status));
  const hint = status === 404 ? '; if that means "no", the config should list it in failOnStatus' : "";
  return error(`the API answered with status ${status}${hint}`, evidence, { retry, retryAfterMs });
}

/** Retry-After is seconds or a date. A date is measured by the API's own clock where it gives one. */
function retryAfterOf(headers: Record<string, string>, now: number): number | undefined {
  const value = headers["retry-after"]?.trim() ?? "";
  if (/^\d{1,10}(\.\d+)?$/.test(value)) return Math.ceil(Number(value) * 1000);
  const wait = timeOf(value) - (timeOf(headers.date ?? "") || now);
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/** An HTTP date is in GMT, also in the old form that does not say so. */
function timeOf(date: string): number {
  if (!/\d\d:\d\d:\d\d/.test(date)) return NaN;
  return Date.parse(/:\d\d \d{4}$/.test(date) ? `${date} GMT` : date);
}

function parse(text: string): unknown {
  try {
    return parseExactJson(text);
  } catch {
    return undefined;
  }
}

/** Bytes that a charset lacks are decoded as U+FFFD, and a test on such a text could fail by our own misreading. */
function isMisdecoded(text: string, body: Uint8Array): boolean {
  return text.includes("\ufffd") && !Buffer.from(body).includes("\ufffd");
}

/** Other APIs have an `errors` too, often beside their answer; only GraphQL's shape has no answer without `data`. */
function graphqlErrors(reply: unknown): "no data" | "some data" | undefined {
  const { errors, data } = isObject(reply) ? reply : {};
  if (!Array.isArray(errors) || errors.length === 0) return undefined;
  const onlyGraphql = Object.keys(reply as object).every((key) => GRAPHQL_KEYS.includes(key));
  if (!onlyGraphql && !errors.every((entry) => isObject(entry) && "message" in entry)) return undefined;
  const empty = data === null || (isObject(data) && Object.values(data).every((value) => value === null));
  return empty || (data === undefined && onlyGraphql) ? "no data" : "some data";
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
