import type { RequestListener } from "node:http";
import express, { type Router } from "express";
import { operatorRoutes } from "../api/operator.js";
import type { SignerSet } from "../attest/signers.js";
import type { FindConfig } from "../judge/validation.js";
import type { Monitor } from "../monitor/monitor.js";
import { findRequest } from "../store/overview.js";
import type { Served } from "./kinds.js";
import type { Parts } from "./parts.js";
import type { ServiceOptions } from "./service.js";

export type ApiParts = Parts &
  Served &
  Pick<ServiceOptions, "devWallet"> & {
    findConfig: FindConfig;
    signerSet: SignerSet;
    monitor: Monitor;
    peerRoutes: Router;
  };

export function startApi({ db, monitor, peerRoutes }: ApiParts): Promise<RequestListener> {
  const app = express().disable("x-powered-by").use(operatorRoutes(monitor), peerRoutes);
  app.get("/v1/requests/:requestId", async ({ params }, response) => {
    const request = await findRequest(db, params.requestId.toLowerCase());
    if (!request) return void response.status(404).json({ title: "No such request", status: 404 });
    const { requestId, state, settledOutcome, reason, settledTransaction: transaction } = request;
    response.json({ requestId, state, outcome: settledOutcome ?? request.outcome, reason, transaction });
  });
  return Promise.resolve(app);
}
