import { Router } from "express";
import type { Monitor } from "../monitor/monitor.js";

export function operatorRoutes(monitor: Monitor): Router {
  return Router()
    .get("/health", (_request, response) => void response.json({ alive: true }))
    .get("/ready", async (_request, response) => {
      const reasons = await monitor.reasons();
      response.status(reasons.length === 0 ? 200 : 503).json({ ready: reasons.length === 0, reasons });
    })
    .get("/metrics", async (_request, response) => {
      response.type("text/plain; version=0.0.4").send(await monitor.metricsText());
    })
    .get("/status", async (_request, response) => void response.json(await monitor.status()));
}
