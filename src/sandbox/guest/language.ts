// What V8 has and QuickJS lacks, or does another way.
import { DOMException } from "./events.js";
import { ask } from "./host.js";
import { define } from "./intl.js";
import { encodeText } from "./text.js";

let entropy: Uint32Array = new Uint32Array();
let used = 0;

/** The engine's own generator was seeded before the image was made, and would give every run the same numbers. */
function random(): number {
  if (used === entropy.length) [entropy, used] = [new Uint32Array(ask<Uint8Array>("randomBytes", 2048).buffer), 0];
  return (((entropy[used++] ?? 0) >>> 11) * 2 ** 32 + (entropy[used++] ?? 0)) / 2 ** 53;
}

export function structuredClone(value: unknown): unknown {
  const copies = new Map<unknown, unknown>();

  function copy(item: unknown): unknown {
    if (typeof item === "function" || typeof item === "symbol") {
      throw new DOMException(`${String(item)} could not be cloned.`, "DataCloneError");
    }
    if (typeof item !== "object" || item === null) return item;
    if (copies.has(item)) return copies.get(item);
    if (item instanceof Date) return new Date(item);
    if (item instanceof RegExp) return new RegExp(item);
    if (item instanceof Error) return define(new Error(item.message), { name: item.name });
    if (item instanceof ArrayBuffer) return item.slice(0);
    if (item instanceof Uint8Array) return new Uint8Array(item);
    if (item instanceof DataView) return new DataView(item.buffer.slice(0), item.byteOffset, item.byteLength);
    if (ArrayBuffer.isView(item)) return (item as Int32Array).slice();

    const made = item instanceof Map ? new Map() : item instanceof Set ? new Set() : Array.isArray(item) ? [] : {};
    copies.set(item, made);
    if (made instanceof Map) for (const [key, member] of item as typeof made) made.set(copy(key), copy(member));
    else if (made instanceof Set) for (const member of item as typeof made) made.add(copy(member));
    else {
      for (const [key, member] of Object.entries(item)) {
        Object.defineProperty(made, key, { value: copy(member), writable: true, enumerable: true, configurable: true });
      }
    }
    return made;
  }
  return copy(value);
}

export function completeLanguage(): void {
  define(Math, { random });
  define(Error, { captureStackTrace: (target: object) => void define(target, { stack: new Error().stack }) });
  define(Array, {
    async fromAsync(items: AsyncIterable<unknown> | ArrayLike<unknown>, map?: (...args: unknown[]) => unknown) {
      const list: unknown[] = [];
      const iterable = typeof items === "object" && Symbol.asyncIterator in items ? items : Array.from(items);
      for await (const item of iterable) list.push(map ? await map(item, list.length) : item);
      return list;
    },
  });
  define(Uint8Array, {
    fromHex(text: string) {
      if (text.length % 2 || /[^\da-f]/i.test(text)) throw new SyntaxError("the text is not pairs of hex digits");
      return encodeText(text, "hex");
    },
    fromBase64(text: string) {
      if (/[^\w+/=\s-]/.test(text)) throw new SyntaxError("the text is not base64");
      return encodeText(text, "base64");
    },
  });
  define(Uint8Array.prototype, {
    toHex(this: Uint8Array) {
      return ask("bufferText", this, "hex");
    },
    toBase64(this: Uint8Array, { alphabet = "base64", omitPadding = false } = {}) {
      const text = ask<string>("bufferText", this, alphabet).replace(/=+$/, "");
      return omitPadding ? text : text.padEnd(Math.ceil(text.length / 4) * 4, "=");
    },
  });
  for (const name of ["toString", "toTimeString"]) {
    const original = Reflect.get(Date.prototype, name) as (this: Date) => string;
    define(Date.prototype, {
      [name](this: Date) {
        return original.call(this).replace(/GMT\+0000$/, "$& (Coordinated Universal Time)");
      },
    });
  }
}
