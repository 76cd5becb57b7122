import { createContext, runInContext } from "node:vm";

const MAX_MEMORY_BYTES = 2 ** 30;

/** What Emscripten's loader expects of a host. */
const PRELUDE = `
  // A context's globals are slow to read, and the loader reads these for each byte.
  var { String, Math } = globalThis;
  var print = function () {}, printErr = print, read = print;
  var console = { log: print, warn: print, error: print };
  var Module = { print: print, printErr: print };
  const grow = WebAssembly.Memory.prototype.grow;
  WebAssembly.Memory.prototype.grow = function (pages) {
    if (this.buffer.byteLength + pages * 65536 > ${MAX_MEMORY_BYTES}) throw new RangeError("out of memory");
    return grow.call(this, pages);
  };
`;

/** The entry points got their prefix in 0.5.0. The zeros leave the compiler without a callback to read files with. */
const CALLS = `
  function call(names, text) {
    const entry = names.map((name) => Module["_" + name]).find(Boolean);
    let address = 0;
    if (text !== undefined) {
      const size = Module.lengthBytesUTF8(text) + 1;
      address = (Module._solidity_alloc || Module._malloc)(size);
      Module.stringToUTF8(text, address, size);
    }
    return (Module.UTF8ToString || Module.Pointer_stringify)(entry(address, 0, 0));
  }
  return {
    version: call(["solidity_version", "version"]),
    compile: (input) => call(["solidity_compile", "compileStandard"], input),
  };
`;

export interface Soljson {
  /** Such as `0.8.28+commit.7893614a.Emscripten.clang`. */
  version: string;
  /** Standard JSON in and out. */
  compile(input: string): string;
}

/**
 * Starts a compiler in an empty context: no `require`, no `process` and no `eval`. The script is trusted, but the
 * sources are not, and a bug in the compiler must reach neither the host nor the next compilation.
 */
export function loadSoljson(script: string): Soljson {
  const context = createContext(Object.create(null) as object, { codeGeneration: { strings: false } });
  const start: unknown = runInContext(`(function (atob) {${PRELUDE}\n${script}\n;${CALLS}})`, context);
  // Without `atob`, the loader of 0.6 takes seconds to unpack itself.
  return (start as (decode: typeof atob) => Soljson)((text) => Buffer.from(text, "base64").toString("latin1"));
}
