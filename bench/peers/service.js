import { fork } from "node:child_process";
import { once } from "node:events";
import { timeDrain } from "../drain.js";
import { asNewcomer, exchanges } from "../exchange.js";
import { ANSWERED, isPass } from "./callback.js";

/** Measures what `start` starts: first on a backlog of the call `claim`, then on one at a time. */
export async function measureService(rig, claim, start, { peerBacklog: count, singles }) {
  rig.world.answer = () => ({ json: { km: 120 } });
  await rig.pileUp(claim, count);
  const { logs, figures } = await timeDrain(rig, { count, topic: ANSWERED, start });
  if (!logs.every(isPass)) throw new Error("a claim that should pass did not");
  const alone = await exchanges(rig.view, singles, asNewcomer(rig.world.chain, claim), isPass);
  return { ...alone, backlogGas: figures.gas, perSecond: 1000 / figures.eachMs };
}

/** Runs a peer in a process of its own, as ours is, and waits for the message that says it is `ready`. */
export async function startPeer(file, given) {
  const child = fork(new URL(file, import.meta.url), [JSON.stringify(given)], { silent: true });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const ended = once(child, "close");
  const failed = ended.then(() => Promise.reject(new Error(`${file} ended: ${output.slice(-2000)}`)));
  const [ready] = await Promise.race([once(child, "message"), failed]);
  return { pid: child.pid, ready, stop: () => (child.kill("SIGKILL"), ended) };
}
