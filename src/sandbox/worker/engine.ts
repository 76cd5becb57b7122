// QuickJS through its C interface. The library's classes keep state outside the engine's memory, which an image of
// that memory would miss.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import {
  type BorrowedHeapCharPointer,
  type EmscriptenModuleLoader,
  type EvalDetectModule,
  type EvalFlags,
  type HostRefId,
  type IntrinsicsFlags,
  type JSContextPointerPointer,
  type JSValueConstPointer,
  type JSValuePointer,
  type JSVoidPointer,
  type QuickJSEmscriptenModule,
  RELEASE_SYNC,
} from "quickjs-emscripten";
import type { Image } from "../protocol.js";
import type { Packet } from "../wire.js";
import { createMemory, OutOfMemory } from "./memory.js";

declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  Instance: new (module: object, imports: unknown) => object;
};

/** Of the 5 MB that the build gives its stack. About as many calls deep as V8 goes. */
const STACK_BYTES = 2.5 * 2 ** 20;
const FUNCTIONS = ["__send", "__takeBytes"];

/** What the code inside can reach. An error from these unwinds the engine, which must not be used again. */
export interface Host {
  receive(packet: Packet): Packet;
  moduleText(name: string): string;
}

export interface Engine {
  /** Whether its memory is still of the size that it began with. */
  isSmall(): boolean;
  /** Gives the code's value as text, or throws a `GuestError`. */
  evaluate(code: string, filename?: string): string;
  runJobs(): void;
  /** After this, the engine runs nothing until an image is restored. */
  save(): Image;
  /** Does ahead of time the clearing that `restore` begins with. */
  wipe(): void;
  /** Nothing of what the engine held before is left. */
  restore(image: Image): void;
}

/** Thrown by the code inside. Its message is the description of what was thrown. */
export class GuestError extends Error {}

const library = createRequire(createRequire(import.meta.url).resolve("quickjs-emscripten"));
const compiled = await WebAssembly.compile(readFileSync(library.resolve("@jitl/quickjs-wasmfile-release-sync/wasm")));
const Ffi = await RELEASE_SYNC.importFFI();
const load = (await RELEASE_SYNC.importModuleLoader()) as EmscriptenModuleLoader<QuickJSEmscriptenModule>;

/** Every engine is set up by the same steps, so its runtime and context lie where any other's image has them. */
export async function createEngine(host: Host, limitBytes: number, size?: number): Promise<Engine> {
  const memory = createMemory(limitBytes, size);
  const module = await load({
    wasmMemory: memory.wasm,
    instantiateWasm: (imports: unknown, done: (instance: object) => void) =>
      done(new WebAssembly.Instance(compiled, imports)),
    // Only an abort prints, and that is reported as the run's error.
    printErr: () => {},
  } as Parameters<typeof load>[0]);
  const ffi = new Ffi(module);
  const runtime = ffi.QTS_NewRuntime();
  const context = ffi.QTS_NewContext(runtime, 0 as IntrinsicsFlags);
  const jobContext = module._malloc(4) as JSContextPointerPointer;
  let pendingBytes: Uint8Array = new Uint8Array();

  function allocate(size: number): number {
    const pointer = module._malloc(size || 1);
    if (pointer === 0) throw new OutOfMemory();
    return pointer;
  }

  function writeText(text: string): BorrowedHeapCharPointer {
    const size = Buffer.byteLength(text);
    const pointer = allocate(size + 1);
    memory.bytes().write(text, pointer, size);
    memory.bytes()[pointer + size] = 0;
    return pointer as BorrowedHeapCharPointer;
  }

  function newString(text: string): JSValuePointer {
    const pointer = writeText(text);
    const value = ffi.QTS_NewString(context, pointer);
    module._free(pointer);
    return value;
  }

  function newBuffer(bytes: Uint8Array): JSValuePointer {
    const pointer = allocate(bytes.length);
    memory.bytes().set(bytes, pointer);
    return ffi.QTS_NewArrayBuffer(context, pointer as JSVoidPointer, bytes.length);
  }

  function readString(value: JSValuePointer | JSValueConstPointer): string {
    const pointer = ffi.QTS_GetString(context, value);
    memory.throwIfExhausted();
    if (pointer === 0) return "";
    const text = memory.bytes().toString("utf8", pointer, memory.bytes().indexOf(0, pointer));
    ffi.QTS_FreeCString(context, pointer);
    return text;
  }

  function readBuffer(value: JSValueConstPointer): Uint8Array {
    const size = ffi.QTS_GetArrayBufferLength(context, value);
    if (size === 0) return new Uint8Array();
    const pointer = ffi.QTS_GetArrayBuffer(context, value);
    if (pointer === 0) throw new OutOfMemory();
    const bytes = new Uint8Array(memory.bytes().subarray(pointer, pointer + size));
    module._free(pointer);
    return bytes;
  }

  module.callbacks = {
    callFunction(_asyncify, _context, _self, count, values, id) {
      if (FUNCTIONS[id - 1] === "__takeBytes") return newBuffer(pendingBytes);
      const json = readString(ffi.QTS_ArgvGetJSValueConstPointer(values, 0));
      const bytes = count > 1 ? readBuffer(ffi.QTS_ArgvGetJSValueConstPointer(values, 1)) : new Uint8Array();
      const reply = host.receive({ json, bytes });
      pendingBytes = reply.bytes;
      return newString(reply.json);
    },
    loadModuleSource: (_asyncify, _runtime, _context, name) => writeText(host.moduleText(name)),
    normalizeModule: (_asyncify, _runtime, _context, _base, name) => writeText(name),
    shouldInterrupt() {
      // The engine's own error could be caught, and the source would go on with half its data.
      memory.throwIfExhausted();
      return 0;
    },
    freeHostRef() {},
  };
  ffi.QTS_RuntimeSetMaxStackSize(runtime, STACK_BYTES);
  ffi.QTS_RuntimeEnableInterruptHandler(runtime);
  ffi.QTS_RuntimeEnableModuleLoader(runtime, 1);
  for (const [index, name] of FUNCTIONS.entries()) {
    const value = ffi.QTS_NewFunction(context, name, 2, false, (index + 1) as HostRefId);
    ffi.QTS_SetProp(context, ffi.QTS_GetGlobalObject(context), newString(name), value);
  }

  function evaluate(code: string, filename = "sandbox"): string {
    const pointer = writeText(code);
    const size = Buffer.byteLength(code);
    const value = ffi.QTS_Eval(context, pointer, size, filename, 0 as EvalDetectModule, 0 as EvalFlags);
    memory.throwIfExhausted();
    module._free(pointer);
    const thrown = ffi.QTS_ResolveException(context, value);
    const text = thrown ? describe(thrown) : readString(value);
    ffi.QTS_FreeValuePointer(context, thrown || value);
    if (thrown) throw new GuestError(text);
    return text;
  }

  function describe(thrown: JSValuePointer): string {
    const stack = ffi.QTS_GetProp(context, thrown, newString("stack"));
    return `${readString(thrown)}\n${readString(stack)}`.trimEnd();
  }

  function runJobs(): void {
    while (ffi.QTS_IsJobPending(runtime)) {
      ffi.QTS_FreeValuePointer(context, ffi.QTS_ExecutePendingJob(runtime, -1, jobContext));
      memory.throwIfExhausted();
    }
  }

  function restore(image: Image): void {
    pendingBytes = new Uint8Array();
    memory.restore(image);
  }
  return { isSmall: memory.isSmall, evaluate, runJobs, save: memory.save, wipe: memory.wipe, restore };
}
