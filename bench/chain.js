import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { toQuantity } from "ethers";
import WebSocket from "ws";

const PATIENCE_MS = 120_000;

export const socketUrl = (url) => url.replace("http", "ws");

/** A view of a chain that adds no timers of its own, and knows when each block was announced. */
export async function observe(url) {
  async function rpc(method, ...params) {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const reply = await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body });
    const { result, error } = await reply.json();
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  const times = new Map();
  const blocks = new EventEmitter();
  const socket = new WebSocket(socketUrl(url));
  await once(socket, "open");
  socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method: "eth_subscribe", params: ["newHeads"] }));
  await once(socket, "message");
  socket.on("message", (text) => {
    times.set(Number(JSON.parse(text).params.result.number), performance.now());
    blocks.emit("block");
  });

  /** When a block was announced; it waits for one that is yet to come. */
  async function minedAt(number) {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    while (!times.has(number)) {
      await once(blocks, "block", { signal }).catch(() => Promise.reject(new Error(`block ${number} never came`)));
    }
    return times.get(number);
  }

  const head = async () => Number(await rpc("eth_blockNumber"));

  /** Takes a chain back to a snapshot, after which its block numbers come again. */
  async function revert(snapshot) {
    await rpc("evm_revert", snapshot);
    times.clear();
  }

  async function receipts(number) {
    const { transactions } = await rpc("eth_getBlockByNumber", toQuantity(number), false);
    return Promise.all(transactions.map((hash) => rpc("eth_getTransactionReceipt", hash)));
  }

  /** The logs with a topic after a block, once there are `count`. It reads only while no blocks come. */
  async function logsAfter(block, topic, count) {
    const logs = [];
    for (let read = block; logs.length < count;) {
      await minedAt(read + 1);
      for (let known = 0; known < times.size; await sleep(1000)) known = times.size;
      const last = await head();
      const range = { fromBlock: toQuantity(read + 1), toBlock: toQuantity(last) };
      for (const log of await rpc("eth_getLogs", { ...range, topics: [topic] })) logs.push(log);
      read = last;
    }
    return logs;
  }

  /** The gas of all blocks after one. */
  async function gasAfter(block) {
    let gas = 0;
    for (let number = await head(); number > block; number--) {
      gas += Number((await rpc("eth_getBlockByNumber", toQuantity(number), false)).gasUsed);
    }
    return gas;
  }

  return { rpc, head, minedAt, revert, receipts, logsAfter, gasAfter, close: () => socket.terminate() };
}
