import { socketUrl } from "../chain.js";
import { inRig } from "../rig.js";
import { CONSUMERS } from "./callback.js";
import { measureService, startPeer } from "./service.js";

export const name = "a tuned ethers listener, unsigned";

export const measure = (sizes) =>
  inRig(async (rig) => {
    const { chain, api, chainId, onStop } = rig.world;
    const { address, privateKey } = await chain.wallet();
    const consumer = await chain.deploy(CONSUMERS, "ListenerConsumer", [address]);
    async function start() {
      const given = { url: socketUrl(chain.url), chainId, privateKey, consumer: consumer.target, api: api.url };
      const listener = await startPeer("listener-process.js", given);
      onStop(listener.stop);
      return listener;
    }
    return measureService(rig, await consumer.ask.populateTransaction(), start, sizes);
  });
