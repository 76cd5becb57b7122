// How values cross between a worker and the source inside it. Both sides use this file.
// Every list in the JSON starts with a tag, so that no value can be taken for another.

export interface Packet {
  json: string;
  /** All the value's bytes, end to end. */
  bytes: Uint8Array;
}

const MAX_DEPTH = 64;
const { parse, stringify } = JSON;

/** Keeps what JSON loses: bigints, bytes, undefined and numbers that are not finite. */
export function pack(value: unknown): Packet {
  const chunks: Uint8Array[] = [];
  let size = 0;

  function tag(item: unknown, depth: number): unknown {
    if (item === null || typeof item === "string" || typeof item === "boolean") return item;
    if (typeof item === "bigint") return ["bigint", item.toString()];
    if (Object.is(item, -0)) return ["number", "-0"];
    if (typeof item === "number") return Number.isFinite(item) ? item : ["number", String(item)];
    if (typeof item !== "object") return ["undefined"];
    if (depth > MAX_DEPTH) throw tooDeep();
    const bytes = bytesOf(item);
    if (bytes) {
      chunks.push(bytes);
      return ["bytes", size, (size += bytes.length)];
    }
    if (Array.isArray(item)) return ["list", ...Array.from(item, (member) => tag(member, depth + 1))];
    if ("toJSON" in item && typeof item.toJSON === "function") {
      return tag((item as { toJSON(): unknown }).toJSON(), depth + 1);
    }
    return Object.fromEntries(Object.entries(item).map(([key, member]) => [key, tag(member, depth + 1)]));
  }

  const json = stringify(tag(value, 0));
  return { json, bytes: concatBytes(chunks) };
}

export function unpack({ json, bytes }: Packet): unknown {
  let taken = 0;

  function untag(item: unknown, depth: number): unknown {
    if (typeof item !== "object" || item === null) return item;
    if (depth > MAX_DEPTH + 1) throw tooDeep();
    if (!Array.isArray(item)) {
      return Object.fromEntries(Object.entries(item).map(([key, member]) => [key, untag(member, depth + 1)]));
    }
    const [tag, first, second] = item as unknown[];
    if (tag === "list") return item.slice(1).map((member) => untag(member, depth + 1));
    if (tag === "bigint") return BigInt(first as string);
    if (tag === "number") return Number(first);
    if (tag !== "bytes") return undefined;
    // Each byte is read once, or a short packet could unpack to any size.
    if (first !== taken || !(Number(second) >= taken)) throw new TypeError("the bytes of a value are out of order");
    return bytes.slice(taken, (taken = Number(second)));
  }
  return untag(parse(json), 0);
}

/** The bytes of a buffer or of a view on one, without a copy. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
}

export function concatBytes(chunks: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    joined.set(chunk, offset);
    offset += chunk.length;
  }
  return joined;
}

function tooDeep(): Error {
  return new TypeError(`a value is circular, or nested more than ${MAX_DEPTH} deep`);
}
