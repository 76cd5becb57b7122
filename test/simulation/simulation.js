import { join } from "node:path";
import { toQuantity } from "ethers";
import { tempFolder } from "../support/files.js";
import { startWorld } from "../support/world.js";
import { CLAIMERS, drawPlan } from "./plan.js";
import { FEW_PLACES, holdsTokens } from "./rule.js";
import { play } from "./run.js";

async function offerChallenges(world) {
  const holding = {
    organization: 0,
    validator: "call",
    options: {
      address: world.token.target,
      function: "balanceOf(address) returns (uint256)",
      args: ["{{claimer}}"],
      expect: [{ path: "result", gte: 1000 }],
    },
  };
  return {
    running: await world.offer(),
    otherOrganization: await world.offer(world.runningConfig({ organization: 1 })),
    holding: await world.offer(holding),
    fewPlaces: await world.offer(undefined, { places: FEW_PLACES }),
    notBegun: await world.offer(undefined, { start: 2 ** 39 }),
  };
}

/**
 * One chain and one deployment, on which seeds run one after another. With `postgres`, a function that gives the URL
 * of a new database, two replicas share each store.
 */
export async function startSimulation({ postgres } = {}) {
  const world = await startWorld();
  const { rpc, wallet, mined } = world.chain;
  const ids = await offerChallenges(world);
  const senderKeys = [await wallet(), await wallet()];
  for (const claimer of CLAIMERS) {
    await rpc("anvil_setBalance", claimer, toQuantity(10n ** 24n));
    await rpc("anvil_impersonateAccount", claimer);
    if (holdsTokens(claimer)) await mined(world.token.mint(claimer, 1000));
  }
  await rpc("evm_setAutomine", false);
  const newStore = postgres ?? (() => join(tempFolder(), "oracle.db"));

  /** Gives `{ requests, failure, log }`. `failure` says what went wrong, and how to run the seed again. */
  async function run(seed) {
    const before = await rpc("evm_snapshot");
    const stage = { world, ids, senderKeys, newStore, replicas: postgres ? 2 : 1 };
    const { problems, requests, log } = await play(drawPlan(seed), stage);
    await rpc("evm_revert", before);
    await rpc("anvil_dropAllTransactions");
    world.api.calls.length = 0;
    const command = `npm run simulate -- --from ${seed} --seeds 1${postgres ? " --postgres" : ""}`;
    const failure = [`Seed ${seed} failed:`, ...problems.slice(0, 10), `Repeat it with: ${command}`].join("\n  ");
    return { requests, log, failure: problems.length > 0 ? failure : undefined };
  }
  return { run, stop: world.stop };
}
