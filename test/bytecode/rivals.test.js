import { createChainReaders } from "#src/chain/reader.js";
import { createRpc } from "#src/chain/rpc.js";
import { loadSettings } from "#src/settings/load.js";
import { findRivals } from "#validators/gas-contest/rivals.js";
import { startChain } from "../support/chain.js";
import { deployPlatform } from "../support/platform.js";
import { word } from "./code.js";

const WINDOW_BLOCKS = 10;
let chain, platform, rpc, readers;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain);
  const settings = loadSettings({ env: {} });
  rpc = createRpc({ urls: [chain.url], timeoutMs: settings.rpcTimeout });
  readers = createChainReaders({ rpc, settings });
});
afterAll(() => rpc.close().then(chain.stop));

/** A contest with a leader, and then a request that is pending, 100 blocks ago. */
async function openContest() {
  const validationId = await platform.challenge(word(1));
  const ask = async (digit) => {
    const claimer = `0x${digit.repeat(40)}`;
    const { requestId } = await platform.claim(validationId, claimer);
    return (outcome) => platform.submit([{ requestId, validationId, claimer, outcome }]);
  };
  await ask("1").then((settle) => settle("pass"));
  await chain.rpc("anvil_mine", 25);
  const settlePending = await ask("2");
  await chain.rpc("anvil_mine", 100);

  /** The rivals' first digits, and how many reads of logs it took to find them. */
  async function search(block, changes) {
    const latest = await readers.latest();
    const reader = block === undefined ? latest : await latest.at(block);
    let reads = 0;
    const counting = { ...reader, getLogs: (filter) => (reads++, reader.getLogs(filter)) };
    const claim = { oracle: platform.address, validationId: BigInt(validationId), configHash: word(1), chainId: 1 };
    const context = { ...claim, chain: counting, inputDeclarations: [], signal: new AbortController().signal };
    const rivals = await findRivals({ ...context, ...changes }, WINDOW_BLOCKS);
    return { rivals: rivals.map(({ claimer }) => claimer[2]).join(""), reads };
  }
  return { ask, settlePending, search };
}

test("reads the blocks since the last pass once, and still sees what comes after", async () => {
  const { ask, settlePending, search } = await openContest();
  await settlePending("fail");
  const [cold, warm] = [await search(), await search()];
  expect([cold.rivals, warm.rivals]).toEqual(["1", "1"]);
  expect(cold.reads).toBeGreaterThan(24);
  expect(warm.reads).toBeLessThanOrEqual(6);

  const settle = await ask("3");
  await chain.rpc("anvil_mine", 30);
  expect((await search()).rivals).toBe("13");
  await settle("pass");
  expect((await search()).rivals).toBe("3");
});

test("does not use for an older block what it learnt at a newer one", async () => {
  const { settlePending, search } = await openContest();
  const block = await chain.provider.getBlockNumber();
  await settlePending("fail");
  expect((await search()).rivals).toBe("1");
  expect((await search(block)).rivals).toBe("12");
});

test("does not use what it learnt before a reorg", async () => {
  const { settlePending, search } = await openContest();
  const snapshot = await chain.rpc("evm_snapshot");
  await settlePending("fail");
  expect((await search()).rivals).toBe("1");
  await chain.rpc("evm_revert", snapshot);
  await chain.rpc("anvil_mine", 2);
  expect((await search()).rivals).toBe("12");
});

test("does not take logs that lack the request itself for an empty contest", async () => {
  const { search } = await openContest();
  await expect(search(undefined, { sequence: 1000 })).rejects.toThrow("lack the request");
});
