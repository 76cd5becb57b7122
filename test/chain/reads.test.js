import { id, toBeHex, ZeroHash } from "ethers";
import { callAt, findBlockAt, getCode, getHead, getLogs, getNonce, getReceipt } from "#src/chain/reads.js";
import { failure, only, useRig } from "./rig.js";

const rig = useRig();
let ledger, address, receipts, filter;

beforeAll(async () => {
  ledger = await rig.chain.deploy("test/fixtures/Ledger.sol", "Ledger");
  address = ledger.target.toLowerCase();
  receipts = [await rig.chain.mined(ledger.note(1)), await rig.chain.mined(ledger.note(2))];
  filter = { address, fromBlock: 0, toBlock: receipts[1].blockNumber };
});

const altering = (method, alter) =>
  rig.meddled(method, async (_call, forward) => ({ result: alter((await forward()).result) }));

test("reads state at the block that is named", async () => {
  const rpc = rig.rpc([rig.chain]);
  const value = { to: address, data: ledger.interface.encodeFunctionData("value") };
  expect(await callAt(rpc, value, receipts[0].blockNumber)).toBe(toBeHex(1, 32));
  expect(await callAt(rpc, value, "latest")).toBe(toBeHex(2, 32));
  expect(await getCode(rpc, address, 0)).toBe("0x");
  expect(await getNonce(rpc, receipts[0].from, receipts[0].blockNumber)).toBe(2);
});

test("a block that no provider has is lag, and one that a later provider has is found", async () => {
  expect((await failure(getHead(rig.rpc([rig.chain]), 1e6))).kind).toBe("lag");
  const behind = await rig.provider(only("eth_getBlockByNumber", { result: null }));
  const { blockNumber, blockHash } = receipts[0];
  expect((await getHead(rig.rpc([behind, rig.chain]), blockNumber)).hash).toBe(blockHash);
});

test("reads the head of a chain without a base fee or a gas limit", async () => {
  const bare = { baseFeePerGas: undefined, gasLimit: "0xffffffffffffffff" };
  const head = await getHead(await altering("eth_getBlockByNumber", (block) => ({ ...block, ...bare })));
  expect(head).toMatchObject({ baseFee: undefined, gasLimit: Number.MAX_SAFE_INTEGER });
});

test("logs come sorted, without repeats and removed ones", async () => {
  const rpc = await altering("eth_getLogs", ([a, b]) => [b, a, b, { ...a, data: "0xff", removed: true }]);
  expect((await getLogs(rpc, filter)).map(({ topics }) => Number(topics[1]))).toEqual([1, 2]);
});

test("two logs that share an index are both kept", async () => {
  const rpc = await altering("eth_getLogs", ([a, b]) => [a, { ...a, topics: b.topics }]);
  expect(await getLogs(rpc, filter)).toHaveLength(2);
});

test("logs from two forks of one block are not taken", async () => {
  const rpc = await altering("eth_getLogs", ([a]) => [a, { ...a, blockHash: id("sibling") }]);
  expect((await failure(getLogs(rpc, filter))).kind).toBe("lag");
});

const logs = ["eth_getLogs", (rpc) => getLogs(rpc, { ...filter, topics: [id("Noted(uint256)")] })];
const block = ["eth_getBlockByNumber", (rpc) => getHead(rpc, 1)];
const receipt = ["eth_getTransactionReceipt", (rpc) => getReceipt(rpc, receipts[0].hash)];

test.each([
  ["null for logs", ...logs, () => null],
  ["a log without a block", ...logs, ([log]) => [{ ...log, blockNumber: null }]],
  ["a log outside the range", ...logs, ([log]) => [{ ...log, blockNumber: "0xffff" }]],
  ["another contract's log", ...logs, ([log]) => [{ ...log, address: toBeHex(1, 20) }]],
  ["another event's log", ...logs, ([log]) => [{ ...log, topics: [ZeroHash] }]],
  ["another block", ...block, (head) => ({ ...head, number: "0x2" })],
  ["a block without a hash", ...block, (head) => ({ ...head, hash: null })],
  ["a receipt without a status", ...receipt, (given) => ({ ...given, status: undefined })],
  ["another transaction's receipt", ...receipt, (given) => ({ ...given, transactionHash: ZeroHash })],
  ["null for code", "eth_getCode", (rpc) => getCode(rpc, address), () => null],
  ["half a byte of code", "eth_getCode", (rpc) => getCode(rpc, address), () => "0x0"],
  ["no digits for a nonce", "eth_getTransactionCount", (rpc) => getNonce(rpc, address), () => "0x"],
])("%s is an outage, never a value", async (_what, method, read, alter) => {
  expect((await failure(read(await altering(method, alter)))).kind).toBe("outage");
});

test.each([
  ["as it is", {}, 0n],
  ["with an L1 data fee", { l1Fee: "0x64" }, 100n],
  ["without its price", { effectiveGasPrice: undefined }, 0n],
])("a receipt %s gives what the sender paid", async (_how, change, extra) => {
  const [{ hash, fee, blockHash }] = receipts;
  const found = await getReceipt(await altering(receipt[0], (given) => ({ ...given, ...change })), hash);
  expect(found).toMatchObject({ transactionHash: hash, blockHash, succeeded: true, cost: fee + extra });
});

test("there is no receipt for an unknown transaction, or before its block is sealed", async () => {
  expect(await getReceipt(rig.rpc([rig.chain]), id("unknown"))).toBeNull();
  expect(await receipt[1](await altering(receipt[0], (given) => ({ ...given, blockHash: ZeroHash })))).toBeNull();
});

test("finds the last block not after any time, also where blocks share one", async () => {
  const times = Array.from({ length: 60 }, (_, number) => 1000 + 5 * Math.floor(number / 3));
  const rpc = await altering(block[0], (head) => ({ ...head, timestamp: toBeHex(times[Number(head.number)]) }));
  await rig.chain.rpc("anvil_mine", "0x3c");
  const head = await getHead(rpc, 59);
  for (const time of [999, 1000, 1004, 1005, 1047, 1090, 1094, 1095, 5000]) {
    const last = times.findLastIndex((given) => given <= time);
    expect((await findBlockAt(rpc, time, head)).number).toBe(Math.max(last, 0));
  }
});
