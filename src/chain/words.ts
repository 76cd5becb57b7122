// ABI words as hex text. ethers' coder is too slow for what is done once for each request.

/** The word at `index` of 0x data, without a prefix. */
export function wordAt(data: string, index: number): string {
  const word = data.slice(2 + index * 64, 66 + index * 64);
  if (word.length !== 64) throw new Error("the provider gave data that is too short");
  return word;
}

export function numberAt(data: string, index: number): number {
  return Number.parseInt(wordAt(data, index), 16);
}

/** The `bytes` whose offset is the word at `index`. */
export function bytesAt(data: string, index: number): string {
  const start = numberAt(data, index) / 32;
  const length = numberAt(data, start) * 2;
  const bytes = data.slice(66 + start * 64, 66 + start * 64 + length);
  if (bytes.length !== length) throw new Error("the provider gave data that is too short");
  return `0x${bytes}`;
}

/** A number, or 0x hex, as a word without a prefix. */
export function toWord(value: bigint | number | string): string {
  return (typeof value === "string" ? value.slice(2) : value.toString(16)).padStart(64, "0");
}

export const addressOf = (word: string): string => `0x${word.slice(-40)}`;
export const decimalOf = (topic: string): string => BigInt(topic).toString();
