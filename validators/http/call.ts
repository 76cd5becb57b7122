import { stringifyPlainJson } from "../../src/sdk/exact-json.js";
import { fillJson, unusable } from "../../src/sdk/fill.js";
import type { HttpCall, Json, JsonObject, JudgeContext } from "../../src/sdk/index.js";
import { fillTemplates, holdsInput } from "../../src/sdk/templates.js";
import type { HttpOptions } from "./options.js";

type Context = JudgeContext<HttpOptions>;

/** A URL as it was written, templates and all. */
export function splitUrl(url: string): { origin: string; path: string; query: string } {
  const [, origin = "", path = "", query = ""] = /^((?:[^/?#]*\/\/)?[^/?#]*)([^?#]*)\??([^#]*)/.exec(url.trim()) ?? [];
  return { origin, path, query };
}

export function contentTypeOf(headers: HttpOptions["headers"] = {}): string {
  return String(Object.entries(headers).findLast(([name]) => /^content-type$/i.test(name))?.[1] ?? "application/json");
}

export function isForm(contentType: string): boolean {
  return /^application\/x-www-form-urlencoded/i.test(contentType);
}

/** The call for one claim, with each value escaped for the place where it stands. */
export function callOf(context: Context): HttpCall {
  const { method, timeoutMs, failOnStatus, headers: written = {}, body } = context.options;
  const headers: Record<string, string> = { accept: "application/json, */*;q=0.5" };
  for (const [name, value] of Object.entries(written)) {
    headers[name.toLowerCase()] = fillHeader(context, name, textOf(value).trim());
  }
  const call = { url: urlOf(context), method, timeoutMs, headers, stopOnStatus: failOnStatus };
  if (body === undefined) return call;
  const contentType = (headers["content-type"] = contentTypeOf(written));
  return {
    ...call,
    body: isForm(contentType) ? formOf(context, body as JsonObject) : stringifyPlainJson(fillJson(context, body)),
  };
}

function urlOf(context: Context): string {
  const { origin, path, query } = splitUrl(context.options.url);
  const segments = path.split("/").map((segment) => fillSegment(context, segment));
  const pairs = [context.fill(query, escape), formOf(context, context.options.query ?? {})].filter(Boolean);
  return origin + segments.join("/") + (pairs.length > 0 ? `?${pairs.join("&")}` : "");
}

function fillSegment(context: Context, written: string): string {
  const segment = context.fill(written, escape);
  if (segment === written) return segment;
  // Escaping leaves dots alone, and proxies such as nginx decode an escaped slash before they resolve the dots.
  const climbs = /(^|%2f|%5c)(\.|%2e){1,2}($|%2f|%5c|;|%3b)/i.test(segment) || /^(%2f|%5c)*$/i.test(segment);
  if (climbs) refuse(written, 'cannot be empty, "." or ".." in the path of a URL');
  return segment;
}

function formOf(context: Context, fields: JsonObject): string {
  const pairs = Object.entries(fields).flatMap(([name, written]) => {
    const value = fillJson(context, written);
    return (Array.isArray(value) ? value : [value]).map((item) => `${escape(name)}=${escape(textOf(item))}`);
  });
  return pairs.join("&");
}

function fillHeader(context: Context, name: string, written: string): string {
  return fillTemplates(written, (template) => {
    const whole = `{{${template}}}`;
    const value = context.fill(whole);
    // In a cookie, a semicolon from the claimer would start another.
    if (/^cookie$/i.test(name) && holdsInput(whole)) return escape(value);
    if (/[^\t\P{Cc}]/u.test(value))
      refuse(whole, `cannot hold a line break or a control character in the header ${name}`);
    return value;
  });
}

function textOf(value: Json): string {
  return typeof value === "string" ? value : stringifyPlainJson(value);
}

/** Leaves only what RFC 3986 calls unreserved, which means the same in every part of a URL. */
function escape(value: string): string {
  return encodeURIComponent(value).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

function refuse(written: string, problem: string): never {
  throw unusable(written, `${written} ${problem}`);
}
