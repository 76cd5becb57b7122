import { createRecent } from "./sdk/recent.js";

/** Remembers what `make` gave for the latest texts. */
export function cached<Value>(size: number, make: (source: string) => Value): (source: string) => Value {
  const cache = createRecent<Value>(size);
  return (source) => {
    const known = cache.get(source);
    if (known !== undefined) return known;
    const value = make(source);
    cache.set(source, value);
    return value;
  };
}
