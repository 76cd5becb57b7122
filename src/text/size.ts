/** A limit in bytes, in the largest unit that states it exactly. */
export function formatSize(bytes: number): string {
  if (bytes % 2 ** 20 === 0) return `${bytes / 2 ** 20} MB`;
  if (bytes % 2 ** 10 === 0) return `${bytes / 2 ** 10} KB`;
  return `${bytes.toLocaleString("en-US")} bytes`;
}
