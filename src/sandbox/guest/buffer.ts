import { Buffer as Portable } from "buffer/index.js";
import { ask } from "./host.js";
import { encodeText } from "./text.js";

/** The package has Node's interface. */
export const Buffer = Portable as unknown as typeof globalThis.Buffer;

// Text goes through Node's own Buffer: it is far quicker than interpreted code, and knows base64url.
const from = Buffer.from.bind(Buffer) as (...args: unknown[]) => Uint8Array;
const isEncoding = Buffer.isEncoding.bind(Buffer);

Object.assign(Buffer, {
  from: (value: unknown, ...rest: unknown[]) =>
    typeof value === "string"
      ? from(encodeText(value, typeof rest[0] === "string" && rest[0] ? rest[0] : "utf8").buffer)
      : from(value, ...rest),
  isEncoding: (name: string) => name === "base64url" || isEncoding(name),
});

Object.assign(Buffer.prototype as object, {
  toString(this: Uint8Array, encoding?: string, start = 0, end = this.length): string {
    return ask<string>("bufferText", this.subarray(Math.max(0, start), Math.max(0, end)), encoding);
  },
});

// Node spells these both ways.
for (const [name, method] of Object.entries(Buffer.prototype as object)) {
  if (name.includes("UInt")) Reflect.set(Buffer.prototype as object, name.replace("UInt", "Uint"), method);
}
