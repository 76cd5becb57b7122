import { createChainReaders } from "../chain/reader.js";
import { createRpc } from "../chain/rpc.js";
import { createConfigFolder } from "../configs/folder.js";
import { UsageError } from "../errors.js";
import { createHost } from "../judge/host.js";
import { loadKeys } from "../keys/load.js";
import { createMetrics } from "../monitor/metrics.js";
import { createOutbound } from "../outbound/outbound.js";
import { loadValidators } from "../plugins/load.js";
import { openDatabase } from "../store/open.js";
import type { PostgresOptions } from "../store/postgres/open.js";
import type { Local } from "./parts.js";

type Options = Pick<Local, "settings" | "log" | "onStop"> & Pick<PostgresOptions, "signal" | "onOutage">;

export async function openLocal({ settings, log, onStop, signal, onOutage }: Options): Promise<Local> {
  const missing = [
    settings.rpcUrl.length === 0 && "Set ORACLE_RPC_URL to the URL of a provider for the chain.",
    !settings.address && "Set ORACLE_ADDRESS to the oracle contract's address, which `deploy` prints.",
  ].filter((message) => message !== false);
  if (missing.length > 0) throw new UsageError(missing.join("\n"));

  const keys = await loadKeys(settings);
  const validators = await loadValidators(settings.plugins);
  const folder = await createConfigFolder({
    dir: settings.configsDir,
    secretsDir: settings.secretsDir,
    validators,
    log,
  });
  onStop(() => folder.close());
  const db = await openDatabase(settings.databaseUrl, {
    log,
    signal,
    onOutage,
    connections: settings.databaseConnections,
  });
  onStop(() => db.close());

  const metrics = createMetrics();
  const onCall = (method: string, outcome: string) => metrics.rpcCalls.inc({ method, outcome });
  const rpc = createRpc({
    urls: settings.rpcUrl,
    timeoutMs: settings.rpcTimeout,
    expectChainId: settings.chainId,
    log,
    onCall,
  });
  const readers = createChainReaders({ rpc, settings });
  const outbound = createOutbound(settings);
  onStop(() => Promise.all([rpc.close(), readers.close(), outbound.close()]));

  const host = createHost({ validators, outbound, settings });
  return { settings, log, onStop, metrics, keys, db, rpc, readers, validators, folder, outbound, host };
}
