import { setTimeout as sleep } from "node:timers/promises";
import { startSignerSet } from "../attest/signers.js";
import { backoff } from "../backoff.js";
import { RpcError } from "../chain/types.js";
import type { Log } from "../log.js";
import type { Running } from "../loop.js";
import { startMonitor } from "../monitor/monitor.js";
import type { Settings } from "../settings/settings.js";
import { startApi } from "./api.js";
import { createConfigFinder } from "./configs.js";
import { connectKinds } from "./kinds.js";
import { openLocal } from "./local.js";
import type { Local } from "./parts.js";
import { createPort, type Port } from "./port.js";
import { preflight } from "./preflight.js";
import { joinQuorum } from "./quorum.js";
import { chooseScheduler } from "./scheduling.js";
import { startStages } from "./stages.js";
import { createStops } from "./stops.js";

export interface Service extends Running {
  url: string;
}

export interface ServiceOptions {
  settings: Settings;
  log: Log;
  /** Ends a start that is still waiting for the store or the chain. */
  signal?: AbortSignal;
  /** Only from `dev`: the test accounts' private keys and the dev chain's URL, for the console's built-in wallet. */
  devWallet?: { rpcUrl: string; accounts: { label: string; privateKey: string }[] };
}

async function wire(local: Local, port: Port, { signal, devWallet }: ServiceOptions): Promise<string> {
  const { settings, log, keys, onStop } = local;

  // A provider that is down is no mistake of the operator's, and will be back.
  async function connect() {
    for (let failures = 0; ; failures++) {
      try {
        const parts = await preflight(local);
        const findConfig = createConfigFinder(parts);
        return { ...parts, findConfig, ...(await connectKinds(parts, findConfig)) };
      } catch (error) {
        if (!(error instanceof RpcError)) throw error;
        const reason = `the chain is out of reach: ${error.message}`;
        if (failures % 10 === 0) log.error(`${reason}. Check ORACLE_RPC_URL. Trying again.`);
        await port.wait(reason);
        await sleep(backoff(failures + 1, 200, 4000), undefined, { signal });
      }
    }
  }

  const parts = await connect();
  const scheduler = await chooseScheduler(parts);
  const signer = keys.signer.address;
  const senders = keys.senders.map(({ address }) => address);
  const signerSet = startSignerSet({ ...parts, own: signer, peers: settings.peers.length }, parts.signers);
  onStop(() => signerSet.stop());
  const monitor = startMonitor({
    ...parts,
    signer,
    senders,
    pollInterval: settings.pollInterval,
    signingProblem: signerSet.problem,
    warnings: () => local.folder.problems(),
  });
  onStop(() => monitor.stop());
  const { gather, routes: peerRoutes } = joinQuorum({ ...parts, signerSet });
  const app = await startApi({ ...parts, signerSet, monitor, peerRoutes, devWallet });

  const url = await port.serve(app);
  onStop(port.close);
  const stages = startStages({ ...parts, signerSet, gather, scheduler });
  onStop(() => stages.stop());
  log.info({ url, chainId: parts.oracle.chainId, oracle: parts.oracle.address, signer }, "started");
  return url;
}

/** Starts the whole service. What the operator must mend is a `UsageError`, with nothing left running. */
export async function startService(options: ServiceOptions): Promise<Service> {
  const stops = createStops(options.log);
  const port = createPort(options.settings, options.log);
  // For a start that ends while it waits. Once the port serves, `wire` closes it before the parts that it calls.
  stops.add(port.close);
  try {
    const url = await wire(await openLocal({ ...options, onStop: stops.add, onOutage: port.wait }), port, options);
    return { url, stop: () => stops.stop() };
  } catch (error) {
    await stops.stop();
    throw error;
  }
}
