import { parentPort, workerData } from "node:worker_threads";
import type { Turn, WorkerLimits, WorkerMessage } from "../protocol.js";
import { createPlayer } from "./player.js";

// The engine asks this thread for its time zone, and every signer's node must give a source the same one.
Date.prototype.getTimezoneOffset = () => 0;

const post = (message: WorkerMessage, transfer?: ArrayBuffer[]) => parentPort?.postMessage(message, transfer);
const play = await createPlayer(workerData as WorkerLimits, {
  line: (line) => post({ line }),
  end: (end) => post({ end }, "pause" in end ? [end.pause.image.bytes.buffer] : []),
});

// A rejection is a fault of ours. It ends the worker, and the pool reports it.
parentPort?.on("message", (turn: Turn) => void play(turn));
post({ ready: true });
