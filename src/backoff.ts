/** The wait after `failures` failures in a row: it doubles from `firstMs` up to `mostMs`, less up to half as jitter. */
export function backoff(failures: number, firstMs: number, mostMs: number, random = Math.random): number {
  const full = Math.min(mostMs, firstMs * 2 ** Math.max(0, failures - 1));
  return Math.round(full * (1 - random() / 2));
}
