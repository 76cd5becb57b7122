import { toQuantity } from "ethers";
import { keccak } from "#src/chain/keccak.js";

const refusal = (message, code = -32000) => ({ error: { code, message } });
const only = (wanted, meddle) => (call, forward, view) =>
  call.method === wanted ? meddle(call, forward, view) : undefined;
const rangeOf = ({ params: [{ fromBlock, toBlock }] }) => [Number(fromBlock), Number(toBlock)];
const changingLogs = (change) =>
  only("eth_getLogs", async (call, forward, view) => {
    const reply = await forward();
    return reply.result ? { result: change(reply.result, view, call) } : reply;
  });

const OUTAGES = ["reset", { http: { status: 502, body: "Bad Gateway" } }, { http: { body: "<html>" } }];

/** Each is a `meddle` of `startProvider`, which also gets `{ random, head, orphanedLogs }`. */
export const FAULTS = {
  down: (_call, _forward, { random }) => random.pick(OUTAGES),
  flaky: (_call, _forward, { random }) => (random.chance(0.25) ? random.pick(OUTAGES) : undefined),
  rateLimited: (_call, _forward, { random }) =>
    random.chance(0.4) ? refusal("rate limit reached", -32005) : undefined,
  narrowRanges: only("eth_getLogs", (call) => {
    const [from, to] = rangeOf(call);
    return to - from >= 2 ? refusal("block range is too wide", -32600) : undefined;
  }),
  leavesOutLogs: changingLogs((logs, { random }) => {
    const lost = new Set(logs.map((log) => log.transactionHash).filter(() => random.chance(0.6)));
    return logs.filter((log) => !lost.has(log.transactionHash));
  }),
  repeatsLogs: changingLogs((logs) => [...logs, ...logs].reverse()),
  logsLag: changingLogs((logs, { head }) => logs.filter((log) => Number(log.blockNumber) <= head - 2)),
  /** Logs come from a node that is still on the fork that the last reorg left. */
  siblingLogs: changingLogs((logs, { orphaned }, call) => {
    if (!orphaned) return logs;
    const [from, to] = rangeOf(call);
    const old = orphaned.logs.filter((log) => Number(log.blockNumber) >= from && Number(log.blockNumber) <= to);
    return [...logs.filter((log) => Number(log.blockNumber) < orphaned.from), ...old];
  }),
  lags({ method, params }, forward, { random, head }) {
    if (method === "eth_getTransactionReceipt") return { result: null };
    if (!params.includes("latest") || random.chance(0.3)) return undefined;
    return forward({ params: params.map((param) => (param === "latest" ? toQuantity(head - 2) : param)) });
  },
  swallowsTransactions: only("eth_sendRawTransaction", ({ params: [raw] }) => ({
    result: keccak(Buffer.from(raw.slice(2), "hex")),
  })),
  losesReplies: only("eth_sendRawTransaction", async (_call, forward) => (await forward(), "reset")),
  receiptsLag: only("eth_getTransactionReceipt", (_call, _forward, { random }) =>
    random.pick([{ result: null }, refusal("transaction indexing is in progress")]),
  ),
  poolFull: only("eth_sendRawTransaction", () => refusal("txpool is full")),
};
