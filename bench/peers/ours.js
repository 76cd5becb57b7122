import { socketUrl } from "../chain.js";
import { inRig } from "../rig.js";
import { CONSUMERS } from "./callback.js";
import { measureService } from "./service.js";

export const name = "validator-oracle";

export const measure = (sizes) =>
  inRig(async (rig) => {
    const { world } = rig;
    const receiver = await world.chain.deploy(CONSUMERS, "OurReceiver", [world.address]);
    const oracle = world.oracle.connect(world.admins[0]);
    await world.chain.mined(oracle.createInstance(0, world.addConfig(world.runningConfig()), receiver));
    const claim = await rig.claimOf(await oracle.FIRST_DIRECT_ID());
    return measureService(rig, claim, () => rig.start({ ORACLE_RPC_URL: socketUrl(world.chain.url) }), sizes);
  });
