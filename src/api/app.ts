import { readdirSync } from "node:fs";
import express, { type Express, type Request } from "express";
import { serveConsole } from "./console.js";
import type { ApiContext } from "./context.js";
import { dispatch } from "./dispatch.js";
import { cors, securityHeaders } from "./headers.js";
import { openApiOf } from "./openapi.js";
import { probes } from "./probes.js";
import { answerProblems, Refusal } from "./problem.js";
import { createRateLimit, networkOf } from "./rate-limit.js";
import type { Route, Routes } from "./route.js";

const FOLDER = new URL("routes/", import.meta.url);

async function loadRoutes(context: ApiContext): Promise<Route[]> {
  const names = readdirSync(FOLDER).filter((name) => name.endsWith(".js"));
  const files = await Promise.all(
    names.sort().map((name) => import(FOLDER.href + name) as Promise<{ default: Routes }>),
  );
  const routes = files.flatMap((file) => file.default(context));
  routes.push({
    name: "getOpenApi",
    method: "get",
    path: "/openapi.json",
    summary: "This document.",
    access: "public",
    cost: 10,
    reply: { type: "object" },
    handle: () => openApiOf(routes),
  });
  return routes;
}

export async function createApp(context: ApiContext): Promise<Express> {
  const { settings, monitor, peerRoutes, log } = context;
  const limit = createRateLimit(settings.callsPerMinute, "calls a minute from one IP address");
  const charge = (request: Request, cost: number) => limit(networkOf(request.ip), cost);

  const app = express().disable("x-powered-by").disable("etag").enable("case sensitive routing");
  app.set("trust proxy", settings.trustedProxies);
  app.use(securityHeaders, probes(monitor), peerRoutes);
  app.use(serveConsole(context));
  app.use(cors(settings.corsOrigins), (request, _response, next) => {
    charge(request, 1);
    next();
  });

  const routes = await loadRoutes(context);
  const patternOf = (path: string) => path.replace(/\{(\w+)\}/g, ":$1");
  for (const route of routes) app[route.method](patternOf(route.path), dispatch(route, context, charge));
  for (const path of new Set(routes.map((route) => route.path))) {
    const allow = routes.flatMap((route) => (route.path === path ? route.method.toUpperCase() : [])).join(", ");
    app.all(patternOf(path), () => Promise.reject(new Refusal(405, `This route takes ${allow}.`, { allow })));
  }
  app.use(() => Promise.reject(new Refusal(404, "There is no such route. /openapi.json lists them.")));
  return app.use(answerProblems(log));
}
