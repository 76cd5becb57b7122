import { createLogWindow } from "#src/chain/log-window.js";
import { failure, only, refusal, useRig } from "./rig.js";

const rig = useRig();
const LAST = 200;
let address;

beforeAll(async () => {
  const ledger = await rig.chain.deploy("test/fixtures/Ledger.sol", "Ledger");
  address = ledger.target;
  for (const value of [1, 2, 3, 4]) {
    await rig.chain.mined(ledger.note(value));
    await rig.chain.rpc("anvil_mine", "0x32");
  }
});

/** A window on a provider that gives `reply(blocks)`. `spans` are the sizes that it was asked for. */
async function windowOn(reply, maxRange = 128) {
  const spans = [];
  const rpc = await rig.meddled("eth_getLogs", ({ params: [{ fromBlock, toBlock }] }) => {
    spans.push(toBlock - fromBlock + 1);
    return reply(spans.at(-1));
  });
  const window = createLogWindow({ rpc, maxRange });
  const read = (fromBlock = 0, toBlock = LAST) => window.read({ address, fromBlock, toBlock });
  async function readAll() {
    const values = [];
    for (let from = 0; from <= LAST;) {
      const { logs, toBlock } = await read(from);
      values.push(...logs.map(({ topics }) => Number(topics[1])));
      from = toBlock + 1;
    }
    return values;
  }
  return { spans, read, readAll };
}

test.each([
  ["gives no figure", refusal("limit exceeded", -32005), [128, 64, 32, 16]],
  ["states its limit", refusal("block range exceeds 20"), [128, 20]],
  ["states it only in the data", refusal("invalid params", -32602, "99 is bigger than range limit 20"), [128, 20]],
  ["suggests the range that failed", refusal("Try with this block range [0x0, 0x7f]"), [128, 64, 32, 16]],
  ["refuses with a 413", { http: { status: 413, body: "" } }, [128, 64, 32, 16]],
])("every log is read once from a provider with a range limit that %s", async (_how, reply, start) => {
  const { spans, readAll } = await windowOn((blocks) => (blocks > 20 ? reply : undefined));
  expect(await readAll()).toEqual([1, 2, 3, 4]);
  expect(spans.slice(0, start.length)).toEqual(start);
});

test("the window grows again slowly, up to its maximum", async () => {
  let limit = 8;
  const { spans, read } = await windowOn((blocks) => (blocks > limit ? refusal("range too wide") : undefined), 16);
  await read();
  limit = Infinity;
  for (let round = 0; round < 16; round++) await read();
  expect(spans.join(" ")).toBe("16 8 8 8 8 10 10 10 10 13 13 13 13 16 16 16 16 16");
});

test.each([
  ["a rate limit", refusal("rate limit exceeded", -32005), "rate-limit", 128],
  ["a node that is behind", refusal("invalid block range params", -32602), "lag", 128],
  ["a 502", { http: { status: 502, body: "" } }, "outage", 128],
  ["a time-out", refusal("request timed out", -32002), "outage", 64],
])("%s is thrown, and only a time-out narrows the window", async (_what, reply, kind, blocks) => {
  const replies = [reply];
  const { read } = await windowOn(() => replies.pop());
  expect((await failure(read())).kind).toBe(kind);
  expect((await read()).toBlock).toBe(blocks - 1);
});

test("a time-out on a few blocks leaves the window as it is", async () => {
  const replies = [refusal("request timed out", -32002)];
  const { read } = await windowOn(() => replies.pop());
  await failure(read(0, 3));
  expect((await read()).toBlock).toBe(127);
});

test("a provider that refuses even one block is named to the operator, and the next is used", async () => {
  const off = await rig.provider(only("eth_getLogs", refusal("limit exceeded", -32005)));
  const window = createLogWindow({ rpc: rig.rpc([off, rig.chain]), maxRange: 5000 });
  const filter = { address, fromBlock: 0, toBlock: LAST };
  const { message } = await failure(window.read(filter));
  expect(message).toContain("eth_getLogs seems to be switched off");
  expect(message).toContain(new URL(off.url).host);
  expect((await window.read(filter)).logs).toHaveLength(4);
});
