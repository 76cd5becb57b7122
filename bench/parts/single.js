import { OUTCOME } from "../../test/support/platform.js";
import { socketUrl } from "../chain.js";
import { asNewcomer, exchanges } from "../exchange.js";
import { atMost, targets } from "../report.js";
import { bareLoopMs, inRig, SETTLED } from "../rig.js";

export const title = "One request at a time";

const isFail = ({ topics, data }) => topics[0] === SETTLED && Number(data) === OUTCOME.fail;

export const measure = (sizes) =>
  inRig(async (rig) => {
    const { world, view } = rig;
    const claim = await rig.claimOf(await world.offer());
    const bareMs = await bareLoopMs(rig, sizes.bareTurns);
    await rig.start({ ORACLE_RPC_URL: socketUrl(world.chain.url) });
    const { requestGas, resultGas, delayMs } = await exchanges(
      view,
      sizes.singles,
      asNewcomer(world.chain, claim),
      isFail,
    );
    return targets([
      atMost("gas for a request", requestGas, 58_000),
      atMost("gas for a result alone", resultGas, 43_000),
      ["a turn of the bare loop, ms", bareMs],
      ["from a mined request to its mined result, ms", delayMs],
      atMost("that delay, in turns of the bare loop", delayMs / bareMs, 5),
    ]);
  });
