import {
  type Answer,
  CRASHED,
  type Ending,
  type Errand,
  KEPT,
  type Pause,
  thrownOf,
  type Turn,
  type WorkerLimits,
} from "../protocol.js";
import { pack, type Packet, unpack } from "../wire.js";
import { cryptoBuiltins, subtle } from "./crypto.js";
import { createIntlBuiltins } from "./intl.js";
import { textBuiltins } from "./text.js";

const MB = 2 ** 20;
const MAX_LOG_CHARACTERS = 8 * MB;
const MAX_RETURNED_BYTES = 131_072;
const MAX_ERRANDS = 10_000;

/** Unwinds the engine, so that the source cannot catch it. */
export class Ended extends Error {
  constructor(readonly ending: Ending) {
    super("the run has ended");
  }
}

/** Answers all that a source asks of its worker in one turn. */
export interface Porter {
  receive(packet: Packet): Packet;
  /** Does one piece of the work that this thread does for the source asynchronously. */
  finishWork(): Promise<void>;
  ending(): Ending | undefined;
  abandoned(): number[];
  pause(): Omit<Pause, "image">;
}

interface PorterOptions {
  turn: Turn;
  limits: WorkerLimits;
  log: (line: string) => void;
  ethers: string;
}

export function createPorter({ turn, limits, log, ethers }: PorterOptions): Porter {
  const since = performance.now();
  const now = () => turn.clockMs + performance.now() - since;
  const answers: Answer[] = [...turn.answers];
  const logged = { ...turn.logged };
  const errands: Errand[] = [];
  const work: Errand[] = [];
  const abandoned = new Set<number>();
  let wakeAtMs: number | undefined;
  let ending: Ending | undefined;
  let packetSize = 0;
  let sendable = 4 * MB + limits.calls * limits.bodyBytes;
  let holdable = limits.memoryMb * MB;

  /** What goes to the main thread is outside the run's memory, and so needs a limit of its own. */
  function countSent(): void {
    sendable -= packetSize;
    if (sendable < 0 || errands.length + abandoned.size > MAX_ERRANDS) tooMuch();
  }

  function tooMuch(): never {
    throw new Ended({ error: CRASHED, detail: "The source handed over too much at once." });
  }

  const runBuiltins = {
    start: () => ("start" in turn.from ? { ...turn.from.start, source: undefined, limits } : undefined),
    now,
    turnStart: () => turn.clockMs,
    ethers: () => ethers,
    nextAnswer: () => answers.shift(),
    sleep(until: unknown) {
      wakeAtMs = Number.isFinite(until) ? Number(until) : undefined;
    },
    errand(id: unknown, name: unknown, args: unknown) {
      const errand = { id: Number(id), name: String(name), args: Array.isArray(args) ? args : [] };
      if (name !== "subtle") {
        countSent();
        errands.push(errand);
      } else if ((holdable -= packetSize) < 0) tooMuch();
      else work.push(errand);
    },
    abandon(id: unknown) {
      countSent();
      abandoned.add(Number(id));
    },
    log(given: unknown) {
      const line = String(given);
      if (logged.lines <= KEPT.lines && logged.characters <= KEPT.characters) log(line.slice(0, MB));
      logged.lines++;
      logged.characters += line.length + 1;
      if (logged.characters > MAX_LOG_CHARACTERS) throw new Ended({ error: `log >${MAX_LOG_CHARACTERS} characters` });
    },
    return(value: unknown) {
      ending ??= packetSize > MAX_RETURNED_BYTES ? { error: `returned value >${MAX_RETURNED_BYTES} bytes` } : { value };
      for (const { id } of errands) abandoned.add(id);
    },
    throw(message: unknown, detail: unknown) {
      ending ??= { error: String(message).slice(0, MB), detail: String(detail).slice(0, MB) };
    },
  };
  const builtins = new Map(
    Object.entries({ ...textBuiltins, ...cryptoBuiltins, ...createIntlBuiltins(), ...runBuiltins }),
  ) as Map<string, (...args: unknown[]) => unknown>;

  function receive(packet: Packet): Packet {
    packetSize = packet.json.length + packet.bytes.length;
    try {
      const [name, ...args] = unpack(packet) as [string, ...unknown[]];
      const builtin = builtins.get(name);
      if (!builtin) throw new TypeError("the sandbox has no such function");
      return pack({ value: builtin(...args) });
    } catch (error) {
      if (error instanceof Ended) throw error;
      return pack({ thrown: thrownOf(error) });
    }
  }

  async function finishWork(): Promise<void> {
    const next = work.shift();
    if (!next) return;
    if (work.length === 0) holdable = limits.memoryMb * MB;
    try {
      answers.push({ id: next.id, value: await subtle(next.args) });
    } catch (error) {
      answers.push({ id: next.id, thrown: thrownOf(error) });
    }
  }

  return {
    receive,
    finishWork,
    ending: () => ending,
    abandoned: () => [...abandoned],
    pause: () => ({ errands, clockMs: now(), wakeAtMs, logged }),
  };
}
