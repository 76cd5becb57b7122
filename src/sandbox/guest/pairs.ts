/** The list of names and values behind `URLSearchParams` and `FormData`. */
export abstract class Pairs<Value> {
  #pairs: [string, Value][] = [];

  protected abstract valueFrom(given: unknown): Value;

  /** Every change comes through here. */
  protected replace(pairs: [string, Value][]): void {
    this.#pairs = pairs;
  }

  append(name: unknown, value: unknown): void {
    this.#pairs.push([String(name), this.valueFrom(value)]);
    this.replace(this.#pairs);
  }

  set(name: unknown, value: unknown): void {
    const first = this.#pairs.find(([key]) => key === String(name));
    if (!first) return this.append(name, value);
    first[1] = this.valueFrom(value);
    this.replace(this.#pairs.filter((pair) => pair === first || pair[0] !== first[0]));
  }

  delete(name: unknown, value?: unknown): void {
    this.replace(this.#pairs.filter((pair) => !this.#matches(pair, name, value)));
  }

  has(name: unknown, value?: unknown): boolean {
    return this.#pairs.some((pair) => this.#matches(pair, name, value));
  }

  get(name: unknown): Value | null {
    return this.getAll(name)[0] ?? null;
  }

  getAll(name: unknown): Value[] {
    return this.#pairs.filter((pair) => this.#matches(pair, name)).map(([, value]) => value);
  }

  forEach(visit: (value: Value, name: string, self: this) => void, self?: unknown): void {
    for (const [name, value] of this.entries()) visit.call(self, value, name, this);
  }

  entries(): IterableIterator<[string, Value]> {
    return this.#pairs.map(([name, value]): [string, Value] => [name, value]).values();
  }

  keys(): IterableIterator<string> {
    return this.#pairs.map(([name]) => name).values();
  }

  values(): IterableIterator<Value> {
    return this.#pairs.map(([, value]) => value).values();
  }

  [Symbol.iterator](): IterableIterator<[string, Value]> {
    return this.entries();
  }

  #matches([key, held]: [string, Value], name: unknown, value?: unknown): boolean {
    return key === String(name) && (value === undefined || held === this.valueFrom(value));
  }
}

/** Reads a record, or anything that iterates over pairs. */
export function pairsOf(init: object): [string, string][] {
  const pairs = Symbol.iterator in init ? Array.from(init as Iterable<Iterable<unknown>>) : Object.entries(init);
  return pairs.map((pair) => {
    const members = [...pair];
    if (members.length !== 2) throw new TypeError("each item must be a pair of a name and a value");
    return [String(members[0]), String(members[1])];
  });
}

export function byName([a]: [string, unknown], [b]: [string, unknown]): number {
  return a < b ? -1 : Number(a > b);
}
