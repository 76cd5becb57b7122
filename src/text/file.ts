import { closeSync, openSync, readSync } from "node:fs";
import { messageOf, UsageError } from "../errors.js";
import { decodeText } from "./decode.js";
import { formatSize } from "./size.js";

const CAUSES: Record<string, string> = {
  ENOENT: "does not exist. Check the path.",
  ENOTDIR: "does not exist: a part of the path is not a folder.",
  EISDIR: "is a folder. Name a file.",
  EACCES: "may not be read by this user. Check its permissions.",
};

/** Reads a file or a pipe through `decodeText`. `maxBytes` counts the text as UTF-8, however it was saved. */
export function readTextFile(path: string, { maxBytes = 1024 * 1024 }: { maxBytes?: number } = {}): string {
  const asUtf16 = 2 * maxBytes + 2;
  const bytes = readAtMost(path, asUtf16 + 1);
  const text = bytes.length > asUtf16 ? undefined : decodeText(bytes, path);
  if (text === undefined || Buffer.byteLength(text) > maxBytes) {
    throw new UsageError(
      `${path} is larger than the limit of ${formatSize(maxBytes)}. Check that it is the right file.`,
    );
  }
  return text;
}

/** Why a file or a folder could not be opened, as a sentence that follows its path. */
export function causeOf(error: unknown): string {
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? `cannot be read: ${messageOf(error)}`;
}

// A pipe has no size to ask for, so the limit is kept while reading.
function readAtMost(path: string, limit: number): Buffer {
  const chunks: Buffer[] = [];
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    for (let total = 0; total < limit;) {
      const chunk = Buffer.allocUnsafe(64 * 1024);
      const read = readSync(file, chunk);
      if (read === 0) break;
      chunks.push(chunk.subarray(0, read));
      total += read;
    }
  } catch (error) {
    throw new UsageError(`${path} ${causeOf(error)}`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  return Buffer.concat(chunks);
}
