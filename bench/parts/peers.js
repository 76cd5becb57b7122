import * as airnode from "../peers/airnode.js";
import * as functions from "../peers/functions.js";
import * as listener from "../peers/listener.js";
import * as ours from "../peers/ours.js";
import { table } from "../report.js";

export const title = "Beside others, with the same callback";

export async function measure(sizes) {
  const rows = [];
  for (const peer of [ours, listener, airnode, functions]) {
    const { requestGas, resultGas, backlogGas, delayMs, perSecond } = await peer.measure(sizes);
    rows.push([peer.name, requestGas, resultGas, backlogGas, delayMs, perSecond]);
  }
  return table(["oracle", "request gas", "result gas, alone", "in a backlog", "delay, ms", "results a second"], rows);
}
