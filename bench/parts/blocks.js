import { toQuantity } from "ethers";
import { socketUrl } from "../chain.js";
import { atLeast, atMost, targets } from "../report.js";
import { inRig, metricOf, REQUESTED, SETTLED } from "../rig.js";

export const title = "A chain with 2 s blocks";

/** The service learns the time between blocks from the first few. */
const WARM_UP_BLOCKS = 5;
/** The claims in successive blocks. The watcher takes another path after an empty block than after a busy one. */
const CLAIMS = [4, 0, 0, 6, 1, 0, 7, 2];
const LAST_RESULTS_BLOCKS = 3;

async function over(rig, transport, toUrl, { idleBlocks, busyBlocks }) {
  const { world, view } = rig;
  world.answer = () => ({ json: { km: 120 } });
  const claim = await rig.claimOf(await world.offer());
  await view.rpc("evm_setIntervalMining", 2);
  const service = await rig.start({ ORACLE_RPC_URL: toUrl(world.chain.url) });
  let block = await view.head();
  const callsAfter = (blocks) => view.minedAt((block += blocks)).then(() => metricOf(service, "rpc_calls_total"));

  const warm = await callsAfter(WARM_UP_BLOCKS);
  const idleCalls = (await callsAfter(idleBlocks)) - warm;

  const fromBlock = toQuantity(block);
  for (let turn = 0; turn < busyBlocks; turn++) {
    const count = CLAIMS[turn % CLAIMS.length];
    if (count > 0) await rig.post(claim, count);
    await view.minedAt(++block);
  }
  await view.minedAt(block + LAST_RESULTS_BLOCKS);

  async function blocksOf(topic) {
    const logs = await view.rpc("eth_getLogs", { fromBlock, topics: [topic] });
    return new Map(logs.map(({ topics, blockNumber }) => [topics[1], Number(blockNumber)]));
  }
  const [asked, settled] = await Promise.all([blocksOf(REQUESTED), blocksOf(SETTLED)]);
  const prompt = [...asked].filter(([requestId, number]) => settled.get(requestId) === number + 1);
  const sample = `${asked.size} claims in ${new Set(asked.values()).size} blocks`;
  return [
    atLeast(`${transport}: results in the very next block, % of ${sample}`, (100 * prompt.length) / asked.size, 99),
    atMost(`${transport}: RPC calls for an idle block`, idleCalls / idleBlocks, 2),
  ];
}

/** Both chains mostly wait, so they run side by side. */
export const measure = (sizes) =>
  inRig((first) =>
    inRig(async (second) => {
      const rows = await Promise.all([over(first, "HTTP", String, sizes), over(second, "WebSocket", socketUrl, sizes)]);
      return targets(rows.flat());
    }),
  );
