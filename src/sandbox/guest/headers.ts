import { byName, pairsOf } from "./pairs.js";

export class Headers {
  readonly #values = new Map<string, string>();

  constructor(init: unknown = {}) {
    if (typeof init !== "object" || init === null) throw new TypeError("headers must be a record or a list of pairs");
    for (const [name, value] of pairsOf(init)) this.append(name, value);
  }

  append(name: unknown, value: unknown): void {
    const held = this.get(name);
    this.#values.set(nameOf(name), held === null ? valueOf(value) : `${held}, ${valueOf(value)}`);
  }

  set(name: unknown, value: unknown): void {
    this.#values.set(nameOf(name), valueOf(value));
  }

  get(name: unknown): string | null {
    return this.#values.get(nameOf(name)) ?? null;
  }

  has(name: unknown): boolean {
    return this.#values.has(nameOf(name));
  }

  delete(name: unknown): void {
    this.#values.delete(nameOf(name));
  }

  getSetCookie(): string[] {
    // A comma also stands inside a cookie's date, but never before a name and its equals sign.
    return this.get("set-cookie")?.split(/, (?=[^;,= ]+=)/) ?? [];
  }

  forEach(visit: (value: string, name: string, self: this) => void, self?: unknown): void {
    for (const [name, value] of this) visit.call(self, value, name, this);
  }

  entries(): IterableIterator<[string, string]> {
    return [...this.#values].sort(byName).values();
  }

  keys(): IterableIterator<string> {
    return [...this].map(([name]) => name).values();
  }

  values(): IterableIterator<string> {
    return [...this].map(([, value]) => value).values();
  }

  [Symbol.iterator](): IterableIterator<[string, string]> {
    return this.entries();
  }
}

function nameOf(given: unknown): string {
  const name = String(given);
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new TypeError(`Invalid header name: "${name}"`);
  return name.toLowerCase();
}

function valueOf(given: unknown): string {
  const value = String(given).replace(/^[\t\n\r ]+|[\t\n\r ]+$/g, "");
  // Unlike Deno's, this error does not quote the value, which is often a secret.
  if (/[\0\n\r\u0100-\uffff]/.test(value)) throw new TypeError("Invalid header value");
  return value;
}
