import { parseUnits, toBeHex, toQuantity } from "ethers";
import { DEEPEST_REORG } from "./plan.js";

const gwei = (amount) => toQuantity(parseUnits(`${amount}`, "gwei"));
const USUAL_GWEI = 1;

/** Makes the chain's blocks, and takes them back. */
export async function createMiner(world, random) {
  const { rpc } = world.chain;
  /** The latest blocks, each with a snapshot of the chain before it. */
  const blocks = [];
  const claims = new Map();
  const miner = { head: Number(await rpc("eth_blockNumber")), baseFeeGwei: undefined, orphaned: undefined };
  let forks = 0;

  miner.claim = async (id, from) => {
    const data = world.oracle.interface.encodeFunctionData("preValidation", [id, "0x"]);
    const price = { gas: toQuantity(150_000), maxFeePerGas: gwei(10_000), maxPriorityFeePerGas: gwei(1) };
    claims.set(await rpc("eth_sendTransaction", { from, to: world.address, data, ...price }), [id, from]);
  };

  miner.mine = async () => {
    blocks.push({ before: await rpc("evm_snapshot"), number: miner.head + 1 });
    if (blocks.length > DEEPEST_REORG) blocks.shift();
    await rpc("anvil_setNextBlockBaseFeePerGas", gwei(miner.baseFeeGwei ?? USUAL_GWEI));
    await rpc("evm_mine");
    miner.head++;
  };

  /** Replaces the latest blocks with a longer fork, in which each of their transactions is moved or dropped. */
  miner.reorg = async ({ depth, keepsClaims, keepsResults }) => {
    const old = blocks.splice(-depth);
    if (old.length === 0) return;
    const from = old[0].number;
    const logs = await rpc("eth_getLogs", { address: world.address, fromBlock: toQuantity(from) });
    const again = [];
    for (const { number } of old) {
      for (const hash of (await rpc("eth_getBlockByNumber", toQuantity(number), false)).transactions) {
        if (!random.chance(claims.has(hash) ? keepsClaims : keepsResults)) continue;
        const raw = claims.has(hash) ? undefined : await rpc("eth_getRawTransactionByHash", hash);
        // A node refuses a result whose nonce is not the next, and that is one more way to drop it.
        const send = () =>
          raw ? rpc("eth_sendRawTransaction", raw).catch(() => {}) : miner.claim(...claims.get(hash));
        again.push({ send, at: random.between(0, old.length) });
      }
    }
    await rpc("evm_revert", old[0].before);
    await rpc("anvil_dropAllTransactions");
    await rpc("anvil_setCoinbase", toBeHex(++forks, 20));
    [miner.head, miner.orphaned] = [from - 1, { from, logs }];
    for (let block = 0; block <= old.length; block++) {
      for (const { send } of again.filter(({ at }) => at === block)) await send();
      await miner.mine();
    }
  };

  /** Someone else sends with one of our keys, and outbids what we have in the pool. */
  miner.stealNonce = async (key) => {
    const nonce = Number(await rpc("eth_getTransactionCount", key.address, "latest"));
    const price = { gasLimit: 21_000, maxFeePerGas: gwei(10_000), maxPriorityFeePerGas: gwei(1000) };
    const raw = await key.signTransaction({ to: key.address, nonce, chainId: world.chainId, ...price });
    await rpc("eth_sendRawTransaction", raw);
  };
  return miner;
}
