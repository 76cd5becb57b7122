import { id, toQuantity } from "ethers";
import { startWorld } from "../test/support/world.js";
import { observe } from "./chain.js";
import { childNamed } from "./processes.js";
import { median } from "./report.js";

export const REQUESTED = id(
  "ValidationRequested(bytes32,uint256,address,uint256,uint256,bytes32,uint256,uint256,bytes)",
);
export const SETTLED = id("ValidationSettled(bytes32,uint8)");

const CLAIMS_A_BLOCK = 100;
const GAS_A_CLAIM = 150_000;

/** Runs `measure` in a world of its own, whose API fails every claim and whose service has default settings. */
export async function inRig(measure) {
  const world = await startWorld();
  try {
    const view = await observe(world.chain.url);
    world.onStop(view.close);
    world.answer = () => ({ json: { km: 0 } });
    const crowd = await world.chain.deploy("bench/Crowd.sol", "Crowd");
    const [from] = await view.rpc("eth_accounts");

    /** Sends one transaction in which `count` new addresses each make the call `{ to, data }`. */
    function post({ to, data }, count) {
      const asking = crowd.interface.encodeFunctionData("ask", [to, data, count]);
      const gas = toQuantity((count + 1) * GAS_A_CLAIM);
      return view.rpc("eth_sendTransaction", { from, to: crowd.target, data: asking, gas });
    }

    async function pileUp(call, count) {
      for (let left = count, block = await view.head(); left > 0; left -= CLAIMS_A_BLOCK) {
        await post(call, Math.min(left, CLAIMS_A_BLOCK));
        await view.minedAt(++block);
      }
    }

    const claimOf = (validationId) => world.oracle.preValidation.populateTransaction(validationId, "0x");
    // The tests' world polls faster than the default.
    const start = (env) => world.start({ ORACLE_POLL_INTERVAL: undefined, ...env });
    return await measure({ world, view, post, pileUp, claimOf, start, anvilPid: childNamed("anvil") });
  } finally {
    await world.stop();
  }
}

/** The sum of one of the service's own metrics, over all its labels. */
export async function metricOf(service, name) {
  const { text } = await service.get("/metrics");
  const samples = text.matchAll(new RegExp(`^oracle_${name}(?:\\{.*\\})? (\\S+)$`, "gm"));
  return [...samples].reduce((sum, [, value]) => sum + Number(value), 0);
}

/** The least that an oracle without batches does for a result: one API call and one mined transfer. Its median time. */
export async function bareLoopMs({ world, view }, turns) {
  const wallet = await world.chain.wallet();
  const transfer = { chainId: world.chainId, to: wallet.address, gasLimit: 21_000, maxFeePerGas: 10n ** 10n };
  const times = [];
  for (let nonce = 0; nonce < turns; nonce++) {
    const startedMs = performance.now();
    await (await fetch(world.api.url)).json();
    const signed = await wallet.signTransaction({ ...transfer, nonce, maxPriorityFeePerGas: 1 });
    const hash = await view.rpc("eth_sendRawTransaction", signed);
    for (let receipt; !receipt;) receipt = await view.rpc("eth_getTransactionReceipt", hash);
    times.push(performance.now() - startedMs);
  }
  return median(times);
}
