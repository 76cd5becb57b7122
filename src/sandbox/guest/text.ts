import { bytesOf, concatBytes } from "../wire.js";
import { ask } from "./host.js";

export const atob = (text: unknown) => ask<string>("atob", String(text));
export const btoa = (text: unknown) => ask<string>("btoa", String(text));
export const encodeText = (text: string, encoding = "utf8") => ask<Uint8Array<ArrayBuffer>>("encode", text, encoding);

export function requireBytes(value: unknown): Uint8Array {
  const bytes = bytesOf(value);
  if (!bytes) throw new TypeError("the value is not an ArrayBuffer or a view on one");
  return bytes;
}

export class TextEncoder {
  get encoding(): string {
    return "utf-8";
  }

  encode(text: unknown = ""): Uint8Array {
    return encodeText(String(text));
  }

  encodeInto(text: string, target: Uint8Array): { read: number; written: number } {
    const bytes = this.encode(text);
    let written = Math.min(bytes.length, target.length);
    // A character is written whole or not at all.
    while (((bytes[written] ?? 0) & 0xc0) === 0x80) written--;
    target.set(bytes.subarray(0, written));
    return { read: ask<string>("bufferText", bytes.subarray(0, written), "utf8").length, written };
  }
}

export class TextDecoder {
  readonly encoding: string;
  readonly fatal: boolean;
  readonly ignoreBOM: boolean;
  // The worker keeps no state, so a stream is decoded from its start each time.
  #streamed = new Uint8Array();
  #given = 0;

  constructor(label = "utf-8", options: { fatal?: boolean; ignoreBOM?: boolean } = {}) {
    this.encoding = label === "utf-8" ? label : ask<string>("encodingOf", String(label));
    this.fatal = Boolean(options.fatal);
    this.ignoreBOM = Boolean(options.ignoreBOM);
  }

  decode(input: unknown = new Uint8Array(), { stream = false } = {}): string {
    const bytes = concatBytes([this.#streamed, requireBytes(input)]);
    const given = this.#given;
    [this.#streamed, this.#given] = [new Uint8Array(), 0];
    const text = ask<string>("decode", bytes, this.encoding, { fatal: this.fatal, ignoreBOM: this.ignoreBOM }, stream);
    if (stream) [this.#streamed, this.#given] = [bytes, text.length];
    return text.slice(given);
  }
}
