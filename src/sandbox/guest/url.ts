import { ask } from "./host.js";
import { byName, Pairs, pairsOf } from "./pairs.js";

type Parts = Record<string, string>;

const SETTABLE = "href protocol username password host hostname port pathname search hash".split(" ");
/** How a URL hears that its `searchParams` changed. */
const watchers = new WeakMap<URLSearchParams, () => void>();
const parseQuery = (query: string) => ask<[string, string][]>("parseQuery", query);
let refill: (params: URLSearchParams, query: string) => void;

export class URLSearchParams extends Pairs<string> {
  constructor(init: unknown = "") {
    super();
    super.replace(typeof init === "object" && init !== null ? pairsOf(init) : parseQuery(String(init)));
  }

  static {
    refill = (params, query) => Pairs.prototype["replace"].call(params, parseQuery(query));
  }

  protected valueFrom(given: unknown): string {
    return String(given);
  }

  protected override replace(pairs: [string, string][]): void {
    super.replace(pairs);
    watchers.get(this)?.();
  }

  get size(): number {
    return [...this].length;
  }

  sort(): void {
    this.replace([...this].sort(byName));
  }

  override toString(): string {
    return ask<string>("formatQuery", [...this]);
  }
}

export class URL {
  #parts: Parts;
  #params: URLSearchParams | undefined;
  declare href: string;

  constructor(input: unknown, base?: string | URL) {
    const parts = parse(input, base);
    if (!parts) throw new TypeError(`Invalid URL: '${String(input)}'${base ? ` with base '${String(base)}'` : ""}`);
    this.#parts = parts;
  }

  static {
    for (const name of SETTABLE) {
      Object.defineProperty(this.prototype, name, {
        enumerable: true,
        get(this: URL) {
          return this.#parts[name];
        },
        set(this: URL, value: unknown) {
          this.#change(name, String(value));
          if (this.#params) refill(this.#params, this.#parts.search ?? "");
        },
      });
    }
  }

  static canParse(input: unknown, base?: string | URL): boolean {
    return parse(input, base) !== undefined;
  }

  static parse(input: unknown, base?: string | URL): URL | null {
    return URL.canParse(input, base) ? new URL(input, base) : null;
  }

  get origin(): string | undefined {
    return this.#parts.origin;
  }

  get searchParams(): URLSearchParams {
    if (!this.#params) {
      const params = (this.#params = new URLSearchParams(this.#parts.search));
      watchers.set(params, () => this.#change("search", params.toString()));
    }
    return this.#params;
  }

  toString(): string {
    return this.href;
  }

  toJSON(): string {
    return this.href;
  }

  #change(name: string, value: string): void {
    this.#parts = ask<Parts>("url", this.href, undefined, { [name]: value });
  }
}

function parse(input: unknown, base: string | URL | undefined): Parts | undefined {
  return ask<Parts | undefined>("url", String(input), base === undefined ? undefined : String(base));
}
