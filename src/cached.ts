/** Remembers what `make` gave for the latest texts. */
export function cached<Value>(size: number, make: (source: string) => Value): (source: string) => Value {
  const cache = new Map<string, Value>();
  return (source) => {
    const known = cache.get(source);
    if (known !== undefined) return known;
    const value = make(source);
    if (cache.size >= size) cache.delete(cache.keys().next().value ?? "");
    cache.set(source, value);
    return value;
  };
}
