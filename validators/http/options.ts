import type { Expectation, Json, OptionProblem } from "../../src/sdk/index.js";
import { templatesIn } from "../../src/sdk/templates.js";
import { contentTypeOf, isForm, splitUrl } from "./call.js";

type Scalar = string | number | boolean;

export interface HttpOptions {
  url: string;
  method: string;
  query?: Record<string, Scalar | Scalar[]>;
  headers?: Record<string, Scalar>;
  body?: Json;
  timeoutMs: number;
  failOnStatus?: number[];
  expect?: Expectation[];
}

const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"];
const OUR_HEADERS =
  /^(host|content-length|transfer-encoding|connection|keep-alive|upgrade|expect|te|trailer|idempotency-key)$/i;
const SCALAR = ["string", "number", "boolean"];

export const optionsSchema = {
  type: "object",
  required: ["url"],
  additionalProperties: false,
  properties: {
    url: { description: "What to call. Templates may stand in its path and query.", type: "string", maxLength: 8000 },
    method: { description: `One of ${METHODS.join(", ")}, in any case.`, type: "string", default: "GET" },
    query: {
      description: "Added to the URL's query. A list repeats its name.",
      type: "object",
      maxProperties: 100,
      additionalProperties: { type: [...SCALAR, "array"], items: { type: SCALAR } },
    },
    headers: {
      description: "Sent with the call. Keep keys in secrets.",
      type: "object",
      maxProperties: 100,
      additionalProperties: { type: SCALAR },
    },
    body: { description: "Sent as JSON, or as a form where the Content-Type header says so." },
    timeoutMs: {
      description: "How long the whole call may take.",
      type: "integer",
      minimum: 1,
      maximum: 60_000,
      default: 10_000,
    },
    failOnStatus: {
      description: 'The statuses by which the API says "no". Any other that is not 2xx is an error.',
      type: "array",
      items: { type: "integer", minimum: 200, maximum: 599 },
    },
    expect: { $ref: "expect" },
  },
};

export function lintOptions({
  url,
  method = "GET",
  query = {},
  headers = {},
  body,
  expect,
}: HttpOptions): OptionProblem[] {
  const problems: OptionProblem[] = [];
  const add = (message: string | undefined, ...path: string[]) => message && problems.push({ path, message });
  const verb = method.toUpperCase();

  add(urlProblem(url), "url");
  if (!METHODS.includes(verb)) add(`must be one of ${METHODS.join(", ")}`, "method");
  if (body !== undefined && (verb === "GET" || verb === "HEAD"))
    add(`cannot go with ${verb}: set method: POST`, "body");
  if (verb === "HEAD" && expect?.length) add("has nothing to read, as the reply to HEAD has no body", "expect");
  if (hasTemplateInKey(query)) add("cannot have a template in a name, only in a value", "query");
  if (hasTemplateInKey(body)) add("cannot have a template in a name, only in a value", "body");
  for (const [name, value] of Object.entries(headers)) add(headerProblem(name, String(value)), "headers", name);
  if (body !== undefined) add(bodyProblem(body, contentTypeOf(headers)), "body");
  return problems;
}

function urlProblem(url: string): string | undefined {
  const { origin, query } = splitUrl(url);
  if (templatesIn(origin).length > 0) return "cannot have a template in its scheme, host or port";
  if (!/^https?:\/\/[^\s\\]+$/i.test(origin) || !URL.canParse(origin)) return "must be a URL that starts with https://";
  if (origin.includes("@")) return "cannot hold a user or password: send an Authorization header, from a secret";
  if (/[\p{Cc}\\]/u.test(url)) return "cannot hold a line break, a tab or a backslash";
  if (url.includes("#")) return "cannot hold a #, after which nothing is sent: write it as %23";
  if (/%[0-9a-f]?\{\{/i.test(url)) return "cannot have a template after a %: write the % as %25";
  const names = query.split("&").map((pair) => pair.split("=")[0] ?? "");
  const inName = query.includes("=") && names.some((name) => templatesIn(name).length > 0);
  return inName ? "cannot have a template in the name of a query parameter, only in its value" : undefined;
}

function headerProblem(name: string, value: string): string | undefined {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) return "is not a header's name, which has no spaces, colons or templates";
  if (OUR_HEADERS.test(name)) return "is set by the oracle: leave it out";
  if (/^content-type$/i.test(name) && templatesIn(value).length > 0) return "cannot have a template";
  return /[^\t\P{Cc}]/u.test(value.trim()) ? "cannot hold a line break" : undefined;
}

function bodyProblem(body: Json, contentType: string): string | undefined {
  if (isForm(contentType)) {
    const flat = typeof body === "object" && body !== null && !Array.isArray(body);
    return flat ? undefined : "must be a map of names to values, to be sent as a form";
  }
  if (!/json/i.test(contentType))
    return "is sent as JSON or as a form: change the Content-Type header, or leave it out";
  const isJsonText = typeof body === "string" && /^\s*(\{\s*"|\[)/.test(body);
  return isJsonText
    ? "would be sent as one JSON string: write it as a map or a list, with no quotes around it"
    : undefined;
}

function hasTemplateInKey(value: Json | undefined): boolean {
  if (typeof value !== "object" || value === null) return false;
  return Object.entries(value).some(([key, member]) => templatesIn(key).length > 0 || hasTemplateInKey(member));
}
