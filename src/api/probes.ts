import { Router } from "express";
import type { Monitor } from "../monitor/monitor.js";

/** What a load balancer asks. These are never limited, and never private. */
export function probes(monitor: Monitor): Router {
  return Router()
    .get("/health", (_request, response) => void response.json({ alive: true }))
    .get("/ready", async (_request, response) => {
      const reasons = await monitor.reasons();
      response.status(reasons.length === 0 ? 200 : 503).json({ ready: reasons.length === 0, reasons });
    });
}
