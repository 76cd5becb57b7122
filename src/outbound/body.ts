import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { HttpError } from "../sdk/http.js";

export const ACCEPTED_ENCODINGS = "gzip, deflate, br";
const MOST_LAYERS = 3;

type Unpack = (packed: Buffer, options: { maxOutputLength: number }) => Buffer;

const UNPACKERS = new Map<string, Unpack>([
  ["gzip", gunzipSync],
  ["x-gzip", gunzipSync],
  ["br", brotliDecompressSync],
  // "deflate" means a zlib stream, whose first byte ends in 8, but some servers send the raw one.
  ["deflate", (packed, options) => (((packed[0] ?? 0) & 0x0f) === 8 ? inflateSync : inflateRawSync)(packed, options)],
]);

export function tooLarge(host: string, maxBytes: number): HttpError {
  return new HttpError("too-large", `the reply of ${host} is larger than ${maxBytes} bytes`);
}

/** Undoes Content-Encoding, and stops at `maxBytes`. A name that is no compression, such as "identity", is skipped. */
export function decompress(host: string, packed: Buffer, encoding: string | undefined, maxBytes: number): Buffer {
  if (encoding === undefined || packed.length === 0) return packed;
  const layers = encoding.split(",").flatMap((name) => UNPACKERS.get(name.trim().toLowerCase()) ?? []);
  if (layers.length > MOST_LAYERS) throw new HttpError("unreadable", `the reply of ${host} is compressed too often`);
  try {
    return layers.reduceRight((body, unpack) => unpack(body, { maxOutputLength: maxBytes }), packed);
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") throw tooLarge(host, maxBytes);
    throw new HttpError("unreadable", `the reply of ${host} is not compressed as its Content-Encoding says`);
  }
}

const utf8 = new TextDecoder();

/** As browsers decode: a byte-order mark wins over the declared charset, and UTF-8 is the default. */
export function decodeText(body: Uint8Array, contentType = ""): string {
  const charset = charsetOfMark(body) ?? /;\s*charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType)?.[1];
  if (charset === undefined || /^utf-?8$/i.test(charset)) return utf8.decode(body);
  try {
    // Unless it streams, Node 20 reads windows-1252 as Latin-1, and loses "€" and curly quotes.
    const decoder = new TextDecoder(charset);
    return decoder.decode(body, { stream: true }) + decoder.decode();
  } catch {
    return utf8.decode(body);
  }
}

function charsetOfMark([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}
