import { readFileSync } from "node:fs";
import { messageOf } from "../../errors.js";
import { CRASHED, type Image, type Start, type Turn, type TurnEnd, type WorkerLimits } from "../protocol.js";
import { createEngine, type Engine, GuestError, type Host } from "./engine.js";
import { OutOfMemory, SMALL_MEMORY } from "./memory.js";
import { createPorter, Ended, type Porter } from "./porter.js";
import { mayHoldTypeArguments, stripTypes } from "./typescript.js";

const readBundle = (name: string) => readFileSync(new URL(`../../../guest/${name}.js`, import.meta.url), "utf8");

/** Plays turns, one after another. Between them it keeps only images that no source has touched. */
export async function createPlayer(
  limits: WorkerLimits,
  report: { line: (line: string) => void; end: (end: TurnEnd) => void },
): Promise<(turn: Turn) => Promise<void>> {
  const limitBytes = limits.memoryMb * 2 ** 20;
  const ethers = readBundle("ethers");
  let porter: Porter;
  const host: Host = {
    receive: (packet) => porter.receive(packet),
    moduleText: (name) => engine.evaluate(`__sandbox.moduleText(${JSON.stringify(name)})`),
  };
  let engine = await createEngine(host, limitBytes);
  let isReusable = true;

  engine.evaluate(readBundle("runtime"), "runtime");
  const blank = engine.save();
  let blankWithEthers: Image | undefined;

  async function restore(image: Image): Promise<void> {
    // Memory never shrinks, and an engine that was unwound has lost its stack pointer.
    if (!isReusable || !engine.isSmall() || image.size !== SMALL_MEMORY) {
      engine = await createEngine(host, limitBytes, image.size);
    }
    isReusable = false;
    engine.restore(image);
  }

  async function begin({ source }: Start): Promise<void> {
    const wantsEthers = source.includes("npm:ethers");
    await restore((wantsEthers && blankWithEthers) || blank);
    if (wantsEthers && !blankWithEthers) {
      host.moduleText("npm:ethers");
      blankWithEthers = engine.save();
      engine.restore(blankWithEthers);
    }
    await compile(engine, source);
    engine.evaluate("__sandbox.start()");
  }

  async function compute(): Promise<TurnEnd> {
    for (;;) {
      engine.runJobs();
      if (porter.ending()) break;
      await porter.finishWork();
      if (engine.evaluate("__sandbox.step()") === "false") break;
    }
    isReusable = true;
    const ending = porter.ending();
    const abandoned = porter.abandoned();
    return ending ? { ending, abandoned } : { pause: { ...porter.pause(), image: engine.save() }, abandoned };
  }

  async function play(turn: Turn): Promise<TurnEnd> {
    porter = createPorter({ turn, limits, log: report.line, ethers });
    try {
      await ("image" in turn.from ? restore(turn.from.image) : begin(turn.from.start));
      return await compute();
    } catch (error) {
      if (error instanceof Ended) return { ending: error.ending };
      if (error instanceof OutOfMemory) {
        return { ending: { error: CRASHED, detail: `The source needs more than ${limits.memoryMb} MB of memory.` } };
      }
      if (isSourceFault(error)) return { ending: { error: CRASHED, detail: messageOf(error).slice(0, 2 ** 20) } };
      throw error;
    }
  }

  return async (turn) => {
    report.end(await play(turn));
    // Now no one waits for it.
    if (engine.isSmall()) engine.wipe();
  };
}

/** A source is the body of a strict async function. The wrapping adds no line, so that errors give the source's own. */
async function compile(engine: Engine, source: string): Promise<void> {
  const code = `"use strict";(function () { __sandbox.define(async () => {${source}\n}); })()`;
  const stripped = mayHoldTypeArguments(source) ? await stripTypes(code) : undefined;
  try {
    engine.evaluate(stripped ?? code, "source");
  } catch (error) {
    const retried = error instanceof GuestError && stripped === undefined ? await stripTypes(code) : undefined;
    if (retried === undefined) throw error;
    engine.evaluate(retried, "source");
  }
}

/** Besides what it throws, a source can make the engine trap, or nest deeper than this thread's stack. */
function isSourceFault(error: unknown): boolean {
  if (error instanceof GuestError) return true;
  return error instanceof Error && (error.name === "RuntimeError" || error.message.includes("call stack size"));
}
