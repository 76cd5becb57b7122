import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from "prom-client";

const SECONDS = [0.05, 0.25, 1, 2.5, 5, 15, 30, 60, 300, 900, 3600];

export type Metrics = ReturnType<typeof createMetrics>;

/** Counters count what this process did. Gauges tell of the whole node, so every replica has the same. */
export function createMetrics() {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  const describe = <Label extends string>(name: string, help: string, labelNames: Label[]) => ({
    name: `oracle_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const counter = <Label extends string>(name: string, help: string, ...labels: Label[]) =>
    new Counter(describe(name, help, labels));
  const gauge = <Label extends string>(name: string, help: string, ...labels: Label[]) =>
    new Gauge(describe(name, help, labels));
  const seconds = <Label extends string>(name: string, help: string, ...labels: Label[]) =>
    new Histogram({ ...describe(name, help, labels), buckets: SECONDS });

  const transactions = counter("transactions_total", "What became of transactions.", "event");
  // Prometheus sees no increase in a series that begins at 1.
  for (const event of ["sent", "replaced", "mined", "reverted", "displaced"]) transactions.inc({ event }, 0);

  return {
    registry,
    rpcCalls: counter("rpc_calls_total", "Calls to providers.", "method", "outcome"),
    requests: counter("requests_total", "Requests read from the chain.", "kind"),
    reorgs: counter("reorgs_total", "Reorgs that made the watcher go back."),
    verdicts: counter("verdicts_total", "Verdicts made.", "validator", "outcome"),
    retries: counter("retries_total", "Attempts that will be made again.", "validator"),
    judgeSeconds: seconds("judge_seconds", "How long an attempt took.", "validator"),
    settleSeconds: seconds("settle_seconds", "From seeing a request to seeing its result on chain."),
    failedDeliveries: counter("failed_deliveries_total", "Settled requests whose callback failed."),
    transactions,
    gasUsed: counter("gas_used_total", "Gas used by mined transactions."),
    spentWei: counter("spent_wei_total", "What mined transactions cost, L1 data fees included."),
    disagreements: counter("disagreements_total", "Results on which a peer reached another outcome."),

    peerUp: gauge("peer_up", "1 when the last call to a peer got a sound reply.", "peer"),
    ready: gauge("ready", "1 when /ready is 200."),
    lagBlocks: gauge("lag_blocks", "Blocks between the chain's head and the cursor."),
    lagSeconds: gauge("lag_seconds", "Since the watcher had last read all of the chain."),
    chainTime: gauge("chain_time_seconds", "The time of the latest block."),
    missing: gauge("missing_requests", "Requests that the contract has counted and no provider has shown."),
    open: gauge("open_requests", "Requests that have not ended.", "state"),
    oldestOpen: gauge("oldest_open_request_seconds", "The age of the oldest open request that is not held."),
    undelivered: gauge("undelivered_passes", "Passes whose delivery is still being tried."),
    balance: gauge("balance_wei", "What a key that pays gas holds.", "address"),
    gasToday: gauge("gas_today", "Gas charged to the budgets today (UTC)."),
  };
}
