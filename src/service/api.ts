import type { RequestListener } from "node:http";
import type { Router } from "express";
import { createApp } from "../api/app.js";
import { createContext } from "../api/context.js";
import type { SignerSet } from "../attest/signers.js";
import type { FindConfig } from "../judge/validation.js";
import type { Monitor } from "../monitor/monitor.js";
import { createKeyring } from "../secrets/keyring.js";
import { checkKeys } from "../secrets/rotation.js";
import { startWebhooks } from "../webhooks/sender.js";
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

export async function startApi(parts: ApiParts): Promise<RequestListener> {
  const { db, settings, chain, onStop } = parts;
  await checkKeys(db, createKeyring(settings));
  const context = createContext(parts);
  const webhooks = db.hold("webhooks", (db) => startWebhooks({ ...context, db, confirmations: chain.confirmations }));
  onStop(() => webhooks.stop());
  return createApp(context);
}
