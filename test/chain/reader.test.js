import { id, toBeHex } from "ethers";
import { MAX_LOG_CALLS, MAX_LOGS } from "#src/chain/pinned.js";
import { CALL_GAS, createChainReaders, noChainReader } from "#src/chain/reader.js";
import { getHead } from "#src/chain/reads.js";
import { startChain } from "../support/chain.js";
import { failure, only, refusal, useRig } from "./rig.js";

const rig = useRig();
let ledger, address, receipts, block;

beforeAll(async () => {
  ledger = await rig.chain.deploy("test/fixtures/Ledger.sol", "Ledger");
  address = ledger.target.toLowerCase();
  receipts = [];
  for (const value of [1, 2, 3]) receipts.push(await rig.chain.mined(ledger.note(value)));
  block = await headerOf(receipts[1]);
});

async function headerOf({ blockNumber }) {
  const { number, hash, timestamp } = await rig.chain.provider.getBlock(blockNumber);
  return { number, hash, timestamp };
}

function readersOn(providers = [rig.chain], settings = {}) {
  const all = { otherChains: [], rpcTimeout: 60_000, maxLogRange: 5000, ...settings };
  const readers = createChainReaders({ rpc: rig.rpc(providers), settings: all });
  rig.later(() => readers.close());
  return readers;
}

const meddled = async (meddle) => readersOn([await rig.provider(meddle)]).at(block);
const call = (reader, name, ...args) =>
  reader.call({ to: address, data: ledger.interface.encodeFunctionData(name, args) });
const noted = async (reader, more) =>
  (await reader.getLogs({ address, fromBlock: 0, ...more })).map(({ topics }) => Number(topics[1]));
const hopeless = (words) => ({ verdict: { outcome: "error", retry: false, reason: expect.stringContaining(words) } });

const withoutEip1898 = ({ method, params }) =>
  method !== "eth_getLogs" && params.at(-1)?.blockHash ? refusal("invalid argument 1", -32602) : undefined;
const PROVIDERS = [
  ["by hash", () => undefined],
  ["by number where hashes are refused", withoutEip1898],
];

test("a reader and its own block cost no call", async () => {
  const provider = await rig.provider();
  expect(await readersOn([provider]).at(block).getBlock()).toEqual(block);
  expect(provider.calls).toEqual([]);
});

test.each(PROVIDERS)("reads the chain as it stood at the block, %s", async (_how, meddle) => {
  const reader = await meddled(meddle);
  const [{ from }] = receipts;
  expect(await call(reader, "value")).toEqual({ reverted: false, data: toBeHex(2, 32) });
  expect(await reader.getStorage(address, "0x0")).toBe(toBeHex(2, 32));
  expect(await reader.getTransactionCount(from)).toBe(3);
  expect(await reader.getBalance(from)).toBe(await rig.chain.provider.getBalance(from, block.number));
  expect(await reader.getCode(address)).toBe(await rig.chain.provider.getCode(address));
  expect(await noted(reader, { toBlock: 1e6 })).toEqual([1, 2]);
});

test.each(PROVIDERS)("never reads the sibling that took the block's place, %s", async (_how, meddle) => {
  const snapshot = await rig.chain.rpc("evm_snapshot");
  const gone = await headerOf(await rig.chain.mined(ledger.note(8)));
  await rig.chain.rpc("evm_revert", snapshot);
  const sibling = await rig.chain.mined(ledger.note(9));
  expect(sibling.blockNumber).toBe(gone.number);

  const reader = readersOn([await rig.provider(meddle)]).at(gone);
  const reads = [call(reader, "value"), call(reader, "spin"), noted(reader), reader.getTransaction(sibling.hash)];
  expect((await Promise.all(reads.map(failure))).map(({ kind }) => kind)).toEqual(reads.map(() => "lag"));
});

test("reads earlier blocks, and no later one", async () => {
  const reader = readersOn().at(block);
  expect(await reader.getBlock(block.number - 1)).toEqual(await headerOf(receipts[0]));
  expect(await noted(await reader.at(block.number - 1))).toEqual([1]);
  expect(await reader.at(block.number)).toBe(reader);
  expect(await failure(reader.at(block.number + 1))).toMatchObject(hopeless("comes after"));
});

test("a revert is a result, whatever its words, and so is running out of the fixed gas", async () => {
  const reader = readersOn().at(block);
  const data = ledger.interface.encodeErrorResult("Error", ["rate limit: header not found"]);
  expect(await call(reader, "refuse", "rate limit: header not found")).toEqual({ reverted: true, data });
  expect(await call(reader, "spin")).toEqual({ reverted: true, data: "0x" });
  expect(Number((await call(reader, "gasGiven")).data) / CALL_GAS).toBeCloseTo(1, 2);
});

test.each([
  ["a rate limit", refusal("rate limit exceeded", -32005), "rate-limit"],
  ["missing state", refusal("missing trie node 12ab"), "lag"],
  ["an unexplained refusal", refusal("gremlins"), "unknown"],
])("%s is never taken for a revert", async (_what, reply, kind) => {
  expect((await failure(call(await meddled(only("eth_call", reply)), "value"))).kind).toBe(kind);
});

test("gives a transaction only once it was mined", async () => {
  const reader = readersOn().at(block);
  const { hash, from, gasUsed, gasPrice } = receipts[1];
  const data = ledger.interface.encodeFunctionData("note", [2]);
  const sent = { hash, from: from.toLowerCase(), to: address, nonce: 2, value: 0n, data };
  expect(await reader.getTransaction(hash)).toMatchObject({ ...sent, gasUsed, gasPrice, succeeded: true });
  expect(await reader.getTransaction(receipts[2].hash)).toBeNull();
  expect(await reader.getTransaction(id("unknown"))).toBeNull();
});

describe("logs", () => {
  /** Serves logs only up to the first note, and cuts a range short without a word. */
  const slowLogs = only("eth_getLogs", ({ params: [filter] }, forward) =>
    filter.blockHash ? refusal("unknown block") : forward({ params: [{ ...filter, toBlock: "0x1" }] }),
  );

  test("are whole, however the provider limits ranges", async () => {
    const narrow = ({ params: [{ fromBlock, toBlock }] }) => (fromBlock === toBlock ? undefined : refusal("bad range"));
    const reader = await meddled(only("eth_getLogs", narrow));
    expect(await noted(reader)).toEqual([1, 2]);
    expect(await noted(reader, { topics: [null, [toBeHex(2, 32), toBeHex(3, 32)]] })).toEqual([2]);
    expect(await noted(reader, { toBlock: block.number - 1 })).toEqual([1]);
    expect(await noted(reader, { fromBlock: block.number + 1 })).toEqual([]);
    expect(await noted(reader, { address: [] })).toEqual([]);
  });

  test("are not taken from a slow node behind a load balancer", async () => {
    expect((await failure(noted(await meddled(slowLogs)))).kind).toBe("lag");
  });

  test("come from the provider that has reached the block", async () => {
    const behind = (given, forward) =>
      only("eth_getBlockByNumber", { result: null })(given) ?? slowLogs(given, forward);
    const reader = readersOn([await rig.provider(behind), rig.chain]).at(block);
    expect(await noted(reader, { toBlock: block.number - 1 })).toEqual([1]);
  });

  test("end as an error that is not retried when there are too many", async () => {
    const crowd = async (_call, forward) => {
      const [log] = (await forward()).result;
      return { result: Array.from({ length: MAX_LOGS + 1 }, (_, at) => ({ ...log, logIndex: toBeHex(at) })) };
    };
    expect(await failure(noted(await meddled(only("eth_getLogs", crowd))))).toMatchObject(hopeless("10000 logs"));
  });

  test("end likewise, before any call, when the range is too long", async () => {
    const provider = await rig.provider();
    const reader = readersOn([provider], { maxLogRange: 10 }).at({ ...block, number: 10 * MAX_LOG_CALLS + 1 });
    expect(await failure(noted(reader))).toMatchObject(hopeless("start at a later block"));
    expect(provider.calls).toEqual([]);
  });
});

test("another chain is read at its last block not after the time, once a later one exists", async () => {
  const other = await startChain(["--chain-id", "5", "--timestamp", `${block.timestamp - 1000}`]);
  rig.later(other.stop);
  const mineAt = (offset) => other.rpc("evm_mine", block.timestamp + offset);
  const readers = readersOn([rig.chain], { otherChains: [["side", other.url]] });
  for (const offset of [-20, 0]) await mineAt(offset);
  expect((await failure(readers.at(block).on("side"))).kind).toBe("lag");

  for (const offset of [1, 2000]) await mineAt(offset);
  expect(await (await readers.at(block).on("side")).getBlock()).toMatchObject({ number: 2 });
  const latest = await readers.latest();
  expect((await latest.getBlock()).hash).toBe((await getHead(rig.rpc([rig.chain]))).hash);
  expect(await (await latest.on("side")).getBlock()).toMatchObject({ number: 4 });
});

test.each([
  ["an unknown chain", (reader) => reader.on("moon"), "ORACLE_OTHER_CHAINS"],
  ["a malformed address", (reader) => reader.getBalance("0x12"), "not an address"],
  ["a malformed hash", (reader) => reader.getTransaction("0x12"), "not a 32-byte hash"],
  ["malformed call data", (reader) => reader.call({ to: address, data: "0x1" }), "not bytes"],
  ["a negative block", (reader) => noted(reader, { fromBlock: -1 }), "not a block number"],
])("%s is an error that is not retried", async (_what, read, words) => {
  expect(await failure(read(readersOn().at(block)))).toMatchObject(hopeless(words));
});

test("without a provider, every read gives the message", async () => {
  const reader = noChainReader("Pass --rpc.");
  for (const method of Object.keys(readersOn().at(block))) {
    expect(await failure(reader[method]())).toMatchObject(hopeless("Pass --rpc."));
  }
});
