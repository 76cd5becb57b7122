import type { RequestHandler } from "express";

const SECURITY = {
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "referrer-policy": "no-referrer",
  "cache-control": "no-store",
};

export const securityHeaders: RequestHandler = (request, response, next) => {
  response.set(SECURITY);
  if (request.secure) response.set("strict-transport-security", "max-age=31536000");
  next();
};

/**
 * Lets other sites' pages call the API. There are no cookies, so a page can do nothing without a token that it holds.
 * The operator's views are left out: they may be open on a private network that a visitor's browser can reach.
 */
export function cors(origins: string[]): RequestHandler {
  return ({ path, method, headers: { origin = "" } }, response, next) => {
    if (!/^\/(v1\/(?!operator\/)|openapi\.json$)/.test(path)) return next();
    const allowed = origins.includes("*") ? "*" : origins.find((listed) => listed === origin);
    if (allowed !== "*") response.vary("origin");
    if (allowed)
      response.set({ "access-control-allow-origin": allowed, "access-control-expose-headers": "retry-after" });
    if (method !== "OPTIONS") return next();
    response.set({
      "access-control-allow-methods": "GET, POST, PUT, DELETE",
      "access-control-allow-headers": "authorization, content-type",
      "access-control-max-age": "7200",
    });
    response.status(204).end();
  };
}
