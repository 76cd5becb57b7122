// The `Functions` global. Its shapes, defaults and messages are Chainlink's, oddities included: sources rely on them.
import { AbortController } from "./abort.js";
import { fetch, type Response } from "./fetch.js";
import { TextEncoder } from "./text.js";
import { clearTimeout, setTimeout } from "./timers.js";
import { URLSearchParams } from "./url.js";

interface HttpOptions {
  url: string;
  method?: string;
  params?: unknown;
  headers?: unknown;
  data?: unknown;
  timeout?: number;
  responseType?: string;
}

const READERS = new Map<string, (response: Response) => unknown>([
  ["json", (response) => response.json()],
  ["arraybuffer", (response) => response.arrayBuffer()],
  ["text", (response) => response.text()],
  ["document", (response) => response.text()],
  ["stream", (response) => response.body],
]);

async function makeHttpRequest(options: HttpOptions): Promise<object> {
  const { url, method, params, headers, data, timeout = 3000, responseType = "json" } = options;
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), timeout);
  try {
    // The question mark is added even to a URL that has one.
    const target = params ? `${url}?${new URLSearchParams(params).toString()}` : url;
    const body = data ? JSON.stringify(data) : undefined;
    const response = await fetch(target, { method, headers, body, signal: controller.signal });
    const { status, statusText } = response;
    if (status >= 400) return { error: true, message: statusText, code: String(status), response };
    const read = READERS.get(responseType);
    if (!read) throw new Error("invalid response type");
    return {
      error: false,
      status,
      statusText,
      headers: Object.fromEntries(response.headers),
      data: await read(response),
    };
  } catch (error) {
    return { error: true, message: String(error) };
  } finally {
    clearTimeout(timer);
  }
}

function wordEncoder(name: string, least: bigint, most: bigint, whenBelow: string): (value: unknown) => Uint8Array {
  const refuse = (problem: string) => new Error(`input into Functions.${name} is ${problem}`);
  return (value) => {
    if (typeof value !== "number" && typeof value !== "bigint") throw refuse("not a number or bigint");
    if (typeof value === "number" && !Number.isInteger(value)) throw refuse("not an integer");
    const integer = BigInt(value);
    if (integer < least) throw refuse(whenBelow);
    if (integer > most) throw refuse("too large");
    // A shift keeps the sign, which gives two's complement.
    return Uint8Array.from({ length: 32 }, (_, index) => Number((integer >> BigInt(8 * (31 - index))) & 0xffn));
  };
}

export const Functions = {
  makeHttpRequest,
  encodeUint256: wordEncoder("encodeUint256", 0n, 2n ** 256n - 1n, "negative"),
  encodeInt256: wordEncoder("encodeInt256", -(2n ** 255n), 2n ** 255n - 1n, "too small"),
  encodeString: (text: unknown) => new TextEncoder().encode(text),
};
