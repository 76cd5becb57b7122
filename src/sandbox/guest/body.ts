import { bytesOf, concatBytes } from "../wire.js";
import { ask } from "./host.js";
import { Pairs } from "./pairs.js";
import { encodeText, TextDecoder } from "./text.js";
import { URLSearchParams } from "./url.js";

/** A script's fail cannot stand on a reply that it could not read. */
export let sawBadJson = false;

const blobBytes = new WeakMap<object, Uint8Array>();

/** The ways to read bytes that a blob, a request and a response share. */
abstract class Readable {
  protected abstract take(): Uint8Array;

  bytes(): Promise<Uint8Array<ArrayBuffer>> {
    return new Promise((resolve) => resolve(this.take().slice()));
  }

  async arrayBuffer(): Promise<ArrayBuffer> {
    return (await this.bytes()).buffer;
  }

  async text(): Promise<string> {
    return new TextDecoder().decode(await this.bytes());
  }
}

export class Blob extends Readable {
  readonly size: number;
  readonly type: string;

  constructor(parts: unknown[] = [], { type = "" } = {}) {
    super();
    const bytes = concatBytes(parts.map((part) => contentOf(part).bytes));
    blobBytes.set(this, bytes);
    this.size = bytes.length;
    this.type = type.toLowerCase();
  }

  protected take(): Uint8Array {
    return contentOf(this).bytes;
  }

  slice(start?: number, end?: number, type?: string): Blob {
    return new Blob([this.take().subarray(start, end)], { type });
  }
}

export class FormData extends Pairs<string | Blob> {
  protected valueFrom(given: unknown): string | Blob {
    return given instanceof Blob ? given : String(given);
  }
}

/** The bytes that a value stands for as a body, and its default content type. */
export function contentOf(body: unknown): { bytes: Uint8Array; type?: string } {
  if (body instanceof Blob) return { bytes: blobBytes.get(body) ?? new Uint8Array(), type: body.type || undefined };
  if (body instanceof FormData) return multipart(body);
  const bytes = bytesOf(body);
  if (bytes) return { bytes: bytes.slice() };
  const type = body instanceof URLSearchParams ? "application/x-www-form-urlencoded" : "text/plain";
  return { bytes: encodeText(String(body)), type: `${type};charset=UTF-8` };
}

function multipart(form: FormData): { bytes: Uint8Array; type: string } {
  const boundary = ask<string>("randomUuid");
  const parts = [...form].flatMap(([name, value]) => {
    const file =
      value instanceof Blob ? `; filename="blob"\r\nContent-Type: ${value.type || "application/octet-stream"}` : "";
    const quoted = name.replace(/["\r\n]/g, encodeURIComponent);
    return [`--${boundary}\r\nContent-Disposition: form-data; name="${quoted}"${file}\r\n\r\n`, value, "\r\n"];
  });
  return contentOf(new Blob([...parts, `--${boundary}--`], { type: `multipart/form-data; boundary=${boundary}` })) as {
    bytes: Uint8Array;
    type: string;
  };
}

/** A body has arrived whole before a source sees it, so its stream is one chunk. */
export class ReadableStream {
  #take: (() => Uint8Array) | undefined;

  constructor(take: () => Uint8Array) {
    if (typeof take !== "function") throw new TypeError("this sandbox has streams only as the bodies of responses");
    this.#take = take;
  }

  getReader() {
    const read = () => {
      const value = this.#take?.();
      this.#take = undefined;
      return Promise.resolve(value?.length ? { value, done: false } : { value: undefined, done: true });
    };
    return { read, cancel: () => this.cancel(), releaseLock() {} };
  }

  cancel(): Promise<void> {
    this.#take = undefined;
    return Promise.resolve();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const { value } = await this.getReader().read();
    if (value) yield value;
  }
}

export abstract class Body extends Readable {
  readonly #bytes: Uint8Array | undefined;
  #stream: ReadableStream | undefined;
  #isUsed = false;

  abstract get headers(): { get(name: string): string | null };

  constructor(bytes: Uint8Array | undefined) {
    super();
    this.#bytes = bytes;
  }

  /** The bytes, which stay unread. */
  static peek(body: Body): Uint8Array | undefined {
    if (body.#isUsed) throw new TypeError("Body already consumed");
    return body.#bytes;
  }

  protected take(): Uint8Array {
    const bytes = Body.peek(this);
    this.#isUsed = bytes !== undefined;
    return bytes ?? new Uint8Array();
  }

  get bodyUsed(): boolean {
    return this.#isUsed;
  }

  get body(): ReadableStream | null {
    return this.#bytes ? (this.#stream ??= new ReadableStream(() => this.take())) : null;
  }

  async blob(): Promise<Blob> {
    return new Blob([await this.bytes()], { type: this.headers.get("content-type") ?? "" });
  }

  async json(): Promise<unknown> {
    const text = await this.text();
    try {
      return JSON.parse(text);
    } catch (error) {
      sawBadJson = true;
      ask("checkJson", text);
      throw error;
    }
  }
}
