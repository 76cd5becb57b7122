import { setTimeout as sleep } from "node:timers/promises";
import type { Oracle } from "../chain/oracle.js";
import type { Rpc } from "../chain/types.js";
import { messageOf } from "../errors.js";
import type { Log } from "../log.js";
import { type Running, startLoop, together } from "../loop.js";
import type { Database } from "../store/database.js";
import { readNote, writeNote } from "../store/notes.js";
import { readOverview } from "../store/overview.js";
import { dailyAverage, spentToday } from "../store/spending.js";
import { VERSION } from "../version.js";
import type { Metrics } from "./metrics.js";
import { type Facts, reasonsNotReady } from "./readiness.js";
import type { Status } from "./status.js";
import { startWallets } from "./wallets.js";

interface Dependencies {
  db: Database;
  rpc: Rpc;
  oracle: Oracle;
  signer: string;
  senders: string[];
  pollInterval: number | undefined;
  signingProblem: () => string | undefined;
  warnings: () => string[];
  metrics: Metrics;
  log: Log;
}

export interface Monitor extends Running {
  /** Why the node cannot do its job; none when it can. Never rejects, and answers even when the store does not. */
  reasons(): Promise<string[]>;
  status(): Promise<Status>;
  /** In Prometheus's text format. */
  metricsText(): Promise<string>;
}

const HEARTBEAT_MS = 4000;
const STORE_TIMEOUT_MS = 3000;
const CANNOT_SIGN = "signing results keeps failing: the log says why";

async function inTime<Value>(work: Promise<Value>): Promise<Value> {
  const done = new AbortController();
  const late = sleep(STORE_TIMEOUT_MS, undefined, { signal: done.signal }).then(() =>
    Promise.reject(new Error("it does not answer")),
  );
  return Promise.race([work, late]).finally(() => done.abort());
}

export function startMonitor(dependencies: Dependencies): Monitor {
  const { db, rpc, oracle, signer, senders, metrics, log } = dependencies;
  const wallets = startWallets(rpc, senders, oracle.callbackGas + 150_000, log);
  let writeFailure: string | undefined;

  const heartbeat = startLoop("writing to the store", log, async () => {
    try {
      await inTime(writeNote(db, "heartbeat", true));
      writeFailure = undefined;
      return HEARTBEAT_MS;
    } catch (error) {
      writeFailure = messageOf(error);
      throw error;
    }
  });

  async function gather(): Promise<Facts & { reasons: string[] }> {
    let storeFailure = writeFailure;
    const notes = Promise.all([
      readNote(db, "watcher"),
      Promise.all(senders.map((address) => readNote(db, `sender:${address}`))),
      Promise.all(["attest", ...senders].map((role) => readNote(db, `failing:${role}`))),
    ]);
    const [watcher, told, [attestFails, ...sendFails] = []] = await inTime(notes).catch((error: unknown) => {
      storeFailure = messageOf(error);
      return [undefined, undefined, undefined] as const;
    });
    const facts: Facts = {
      storeFailure,
      watcher,
      signingProblem: dependencies.signingProblem() ?? (attestFails ? CANNOT_SIGN : undefined),
      senders: senders.map((address, at) => {
        return {
          address,
          balance: wallets.balanceOf(address),
          needed: wallets.needed(),
          problem: told?.[at]?.problem ?? (sendFails[at] ? "failing" : null),
        };
      }),
    };
    return { ...facts, reasons: reasonsNotReady(facts, Date.now(), dependencies.pollInterval) };
  }

  async function status(): Promise<Status> {
    const { reasons, watcher, senders } = await gather();
    const [overview, spent, gasADay] = await inTime(Promise.all([readOverview(db), spentToday(db), dailyAverage(db)]));
    const since = (ms: number) => Math.max(0, Math.round((Date.now() - ms) / 1000));
    const held = senders.reduce((sum, { balance }) => sum + Number(balance ?? 0n), 0);
    const weiADay = gasADay * Number(wallets.gasPrice());
    return {
      ready: reasons.length === 0,
      reasons,
      warnings: dependencies.warnings(),
      version: VERSION,
      chainId: oracle.chainId,
      oracle: oracle.address,
      signer,
      head: watcher?.head ?? null,
      chainTime: watcher?.chainTime ?? null,
      lagBlocks: watcher ? Math.max(0, watcher.head - watcher.cursor) : null,
      lagSeconds: watcher?.caughtUpMs ? since(watcher.caughtUpMs) : null,
      missingRequests: watcher?.missing ?? 0,
      open: overview.open,
      oldestOpenSeconds: since(overview.oldestSeenMs ?? Date.now()),
      undeliveredPasses: overview.undelivered,
      senders: senders.map(({ address, balance }) => ({ address, balanceWei: balance?.toString() ?? null })),
      gasPriceWei: wallets.gasPrice().toString(),
      gasToday: Object.values(spent).reduce((sum, gas) => sum + gas, 0),
      daysOfGasLeft: weiADay > 0 ? Math.floor(held / weiADay) : null,
    };
  }

  function setGauges(now: Status): void {
    metrics.ready.set(Number(now.ready));
    metrics.lagBlocks.set(now.lagBlocks ?? 0);
    metrics.lagSeconds.set(now.lagSeconds ?? process.uptime());
    metrics.chainTime.set(now.chainTime ?? 0);
    metrics.missing.set(now.missingRequests);
    for (const [state, count] of Object.entries(now.open)) metrics.open.set({ state }, count);
    metrics.oldestOpen.set(now.oldestOpenSeconds);
    metrics.undelivered.set(now.undeliveredPasses);
    metrics.gasToday.set(now.gasToday);
    for (const { address, balanceWei } of now.senders)
      if (balanceWei) metrics.balance.set({ address }, Number(balanceWei));
  }

  return {
    ...together(wallets, heartbeat),
    reasons: async () => (await gather()).reasons,
    status,
    async metricsText() {
      // A store that is down is when the other figures are needed most.
      await status().then(setGauges, () => metrics.ready.set(0));
      return metrics.registry.metrics();
    },
  };
}
