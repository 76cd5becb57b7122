import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { createRedactor } from "../outbound/redact.js";
import type { Http } from "../sdk/http.js";
import type { SandboxSettings } from "../settings/sections/sandbox.js";
import { createCaller } from "./calls.js";
import { createPool } from "./pool.js";
import { CRASHED, type Errand, type Start } from "./protocol.js";
import { errorText, keptLines } from "./report.js";
import { createMemoryBudget, run } from "./run.js";

export const MAX_SOURCE_BYTES = 2 ** 20;

interface RunInput {
  source: string;
  secrets?: Record<string, string>;
  /** Every call goes through this, and so through the caller's guard. Anything but an `HttpError` rejects the run. */
  http: Http;
  /** Ends the run, which rejects with the signal's reason. */
  signal?: AbortSignal;
  /** A call got no answer: it failed, was refused, the source gave up on it, or a script could not read its JSON. */
  onUnanswered?: (cause: string) => void;
}

export interface SourceInput extends RunInput {
  args?: string[];
  /** 0x hex. */
  bytesArgs?: string[];
}

export interface ScriptInput extends RunInput {
  globals: Record<string, unknown>;
  /** Serves the script's `chain`. The arguments are the script's own, unchecked. What this throws is thrown there. */
  readChain: (chain: unknown, method: unknown, args: unknown) => Promise<unknown>;
}

/** `error` is never empty. It and `logs`, one entry for each line that was printed, have the secrets hidden. */
type Ran<Success> = (Success | { error: string }) & { logs: string[] };

/** `result` is lower-case 0x hex. */
export type SourceOutcome = Ran<{ result: string }>;
export type ScriptOutcome = Ran<{ value: unknown }>;

/** A source's own failure is an outcome. A rejection is ours (a worker that failed, shutdown), and worth a retry. */
export interface Sandbox {
  /** Runs a Chainlink Functions source. */
  runSource(this: void, input: SourceInput): Promise<SourceOutcome>;
  /** Runs the source of a `script` validator. */
  runScript(this: void, input: ScriptInput): Promise<ScriptOutcome>;
  /** Rejects the runs under way, and any later ones. */
  close(this: void): Promise<void>;
}

const shared = new WeakMap<SandboxSettings, Sandbox>();

/** The one sandbox of these settings, so that their limits hold for scripts and Functions sources together. */
export function sandboxFor(settings: SandboxSettings): Sandbox {
  const sandbox = shared.get(settings) ?? createSandbox(settings);
  shared.set(settings, sandbox);
  return sandbox;
}

/** Workers start with the first run and end when idle; an idle sandbox keeps no process alive. */
export function createSandbox(settings: SandboxSettings): Sandbox {
  const { sandboxMemoryMb: memoryMb, sandboxResultBytes: resultBytes } = settings;
  const workers = settings.sandboxWorkers ?? Math.min(8, Math.max(2, availableParallelism()));
  const limits = { memoryMb, resultBytes, bodyBytes: settings.sandboxBodyBytes, calls: settings.sandboxCalls };
  const pool = createPool(limits, workers);
  const memory = createMemoryBudget(2 * workers * memoryMb * 2 ** 20);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);

  async function runAny(input: RunInput & Partial<ScriptInput>, start: Omit<Start, "source">): Promise<ScriptOutcome> {
    const { source, secrets = {}, http, readChain } = input;
    const signals = input.signal ? [closing.signal, input.signal] : [closing.signal];
    for (const signal of signals) signal.throwIfAborted();
    if (Buffer.byteLength(source) > MAX_SOURCE_BYTES) return { error: `source >${MAX_SOURCE_BYTES} bytes`, logs: [] };

    const lines: string[] = [];
    const stop = new AbortController();
    const abort = () => stop.abort(signals.find((signal) => signal.aborted)?.reason);
    const onUnanswered = (cause: string) => {
      // The source is told only what Chainlink's would be, so the cause goes where its author can see it.
      const line = `A call got no answer: ${cause}`;
      if (!lines.includes(line)) lines.push(line);
      input.onUnanswered?.(cause);
    };
    const call = createCaller({ http, settings, onUnanswered, onBroken: (error) => stop.abort(error) });
    const runErrand = ({ name, args }: Errand) =>
      name === "chain" && readChain ? readChain(args[0], args[1], args[2]) : call(args[0]);

    for (const signal of signals) signal.addEventListener("abort", abort);
    try {
      const ending = await run({
        start: { ...start, source, globals: { ...start.globals, secrets } },
        pool,
        memory,
        timeoutMs: settings.sandboxTimeout,
        signal: stop.signal,
        runErrand,
        onLine: (line) => lines.push(line),
        onAbandoned: () => onUnanswered("the source stopped waiting for it"),
      });
      const { redact } = createRedactor(Object.values(secrets));
      if ("value" in ending) return { value: ending.value, logs: keptLines(lines, redact) };
      const detail = ending.detail ? [errorText(ending.detail, redact)] : [];
      return { error: errorText(ending.error, redact), logs: [...keptLines(lines, redact), ...detail] };
    } finally {
      for (const signal of signals) signal.removeEventListener("abort", abort);
    }
  }

  return {
    async runSource({ args = [], bytesArgs = [], ...input }) {
      const outcome = await runAny(input, { kind: "functions", globals: { args, bytesArgs } });
      if ("error" in outcome) return outcome;
      const { value, logs } = outcome;
      if (!ArrayBuffer.isView(value)) return { error: CRASHED, logs };
      if (value.byteLength > resultBytes) return { error: `response >${resultBytes} bytes`, logs };
      return { result: `0x${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("hex")}`, logs };
    },
    async runScript(input) {
      const outcome = await runAny(input, { kind: "script", globals: input.globals });
      if ("error" in outcome) return outcome;
      const { returned, sawBadJson } = Object(outcome.value) as Record<string, unknown>;
      if (sawBadJson) input.onUnanswered?.("a reply was not JSON");
      return { value: returned, logs: outcome.logs };
    },
    async close() {
      closing.abort(new Error("the sandbox is closed"));
      await pool.close();
    },
  };
}
