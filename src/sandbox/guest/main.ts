import { isRecord } from "../../json.js";
import { CRASHED, type Start, type WorkerLimits } from "../protocol.js";
import { AbortController, AbortSignal } from "./abort.js";
import { Blob, FormData, ReadableStream, sawBadJson } from "./body.js";
import { Buffer } from "./buffer.js";
import { console } from "./console.js";
import { DOMException, Event, EventTarget } from "./events.js";
import { fetch, limitBodies, Request, Response } from "./fetch.js";
import { Functions } from "./functions.js";
import { Headers } from "./headers.js";
import { ask, deliverAnswer } from "./host.js";
import { inspect } from "./inspect.js";
import { define, installLocaleMethods, Intl } from "./intl.js";
import { completeLanguage, structuredClone } from "./language.js";
import { moduleOf, moduleText } from "./modules.js";
import { refusingOthers, scriptGlobals } from "./script.js";
import { atob, btoa, TextDecoder, TextEncoder } from "./text.js";
import { clearTimeout, fireTimer, now, queueMicrotask, setImmediate, setInterval, setTimeout } from "./timers.js";
import { URL, URLSearchParams } from "./url.js";
import { crypto, CryptoKey } from "./web-crypto.js";

completeLanguage();
installLocaleMethods();
define(globalThis, {
  ...{ self: globalThis, global: globalThis, Functions, console, Intl, structuredClone },
  ...{ fetch, Headers, Request, Response, Blob, FormData, ReadableStream, URL, URLSearchParams },
  ...{ AbortController, AbortSignal, DOMException, Event, EventTarget },
  ...{ TextEncoder, TextDecoder, atob, btoa, Buffer, crypto, CryptoKey },
  ...{ setTimeout, setInterval, setImmediate, queueMicrotask, performance: { now } },
  ...{ clearTimeout, clearInterval: clearTimeout, clearImmediate: clearTimeout },
});

let source: () => Promise<unknown>;

async function start(): Promise<void> {
  const { kind, globals, limits } = ask<Start & { limits: WorkerLimits }>("start");
  limitBodies(limits.bodyBytes);
  if (kind === "script") define(globalThis, scriptGlobals);
  for (const [name, given] of Object.entries(globals)) {
    const value = kind === "script" && isRecord(given) ? refusingOthers(name, given) : given;
    Object.defineProperty(globalThis, name, { value });
  }
  try {
    const returned = await source();
    if (kind === "script") ask("return", { returned, sawBadJson });
    else ask("return", resultOf(returned).subarray(0, limits.resultBytes + 1));
  } catch (thrown) {
    ask("throw", messageOf(thrown), inspect(thrown));
  }
}

function resultOf(value: unknown): Uint8Array {
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof Uint8Array) return value;
  throw new Error("returned value not an ArrayBuffer or Uint8Array");
}

function messageOf(thrown: unknown): string {
  if (typeof thrown === "string") return thrown;
  if (!(thrown instanceof Error)) return `invalid value thrown of type ${typeof thrown}`;
  if (thrown.name !== "InternalError") return String(thrown.message ?? "invalid value returned");
  return thrown.message === "stack overflow" ? "Maximum call stack size exceeded" : CRASHED;
}

/** What the worker calls. */
Object.defineProperty(globalThis, "__sandbox", {
  value: Object.freeze({
    define: (body: typeof source) => void (source = body),
    start: () => void start().catch(() => ask("throw", CRASHED, "What the source threw cannot be read.")),
    step: () => deliverAnswer() || fireTimer(),
    moduleOf,
    moduleText,
  }),
});
