/** A map that keeps only what was set last. */
export function createRecent<Value>(most: number) {
  const values = new Map<string, Value>();
  return {
    get: (key: string) => values.get(key),
    delete: (key: string) => values.delete(key),
    set(key: string, value: Value): void {
      values.delete(key);
      values.set(key, value);
      const [oldest = ""] = values.keys();
      if (values.size > most) values.delete(oldest);
    },
  };
}
