const URL_PARTS = "href protocol username password host hostname port pathname search hash".split(" ");

/** Text, bytes and URLs, by Node's implementations of the standards. A source picks the arguments. */
export const textBuiltins = {
  encode: (text: string, encoding: BufferEncoding) => Buffer.from(String(text), encoding),
  bufferText: (bytes: Uint8Array, encoding: BufferEncoding) => Buffer.from(bytes.buffer).toString(encoding),
  encodingOf: (label: string) => new TextDecoder(label).encoding,
  decode: (bytes: Uint8Array, label: string, options: { fatal: boolean; ignoreBOM: boolean }, stream: boolean) =>
    new TextDecoder(label, options).decode(bytes, { stream }),
  atob: (text: string) => atob(text),
  btoa: (text: string) => btoa(text),
  /** Throws V8's wording of the problem, which sources pass on as their error. */
  checkJson: (text: string) => void JSON.parse(text),
  parseQuery: (query: string) => [...new URLSearchParams(String(query))],
  formatQuery: (pairs: [string, string][]) => new URLSearchParams(pairs).toString(),
  url(input: string, base: string | undefined, change: Record<string, string> = {}) {
    if (!URL.canParse(input, base)) return undefined;
    const url = new URL(input, base);
    for (const part of URL_PARTS) if (Object.hasOwn(change, part)) Reflect.set(url, part, change[part]);
    return Object.fromEntries([...URL_PARTS, "origin"].map((part) => [part, Reflect.get(url, part) as string]));
  },
};
