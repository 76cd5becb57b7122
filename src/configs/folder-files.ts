import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf, UsageError } from "../errors.js";
import { causeOf } from "../text/file.js";

/** A file as it was last read. While it has a `problem`, `value` is what it held before. */
export interface FolderFile<Value> {
  value: Value | undefined;
  problem: string | undefined;
  /** What `stat` said; undefined when that cannot be trusted to show the next change. */
  stamp: string | undefined;
}

const MOST_LEVELS = 4;
/** Some file systems keep times this coarsely, so a second write within it can leave the same stamp. */
const CLOCK_GRAIN_MS = 2000;

/** Reads the files below `dir` whose names match, reusing those in `before` that have not changed. By path. */
export async function readFolderFiles<Value>(
  { dir, names, read }: { dir: string; names: RegExp; read: (path: string) => Value },
  before: ReadonlyMap<string, FolderFile<Value>>,
): Promise<Map<string, FolderFile<Value>>> {
  const files = new Map<string, FolderFile<Value>>();

  async function visit(folder: string, level: number): Promise<void> {
    // Kubernetes keeps the real files in `..data`, and editors their drafts in names that start like these.
    const entries = (await readdir(folder)).filter((name) => !/^[.~#]|^node_modules$/.test(name)).sort();
    const found = await Promise.all(entries.map((name) => stat(join(folder, name)).catch(() => undefined)));
    for (const [index, name] of entries.entries()) {
      const [path, stats] = [join(folder, name), found[index]];
      if (stats?.isDirectory() && level < MOST_LEVELS) {
        await visit(path, level + 1).catch((error: unknown) => {
          files.set(path, { value: undefined, problem: `${path} ${causeOf(error)}`, stamp: undefined });
        });
      } else if (names.test(name) && (stats?.isFile() ?? true)) {
        const settled = stats && Math.abs(Date.now() - stats.ctimeMs) > CLOCK_GRAIN_MS;
        await load(path, settled ? [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join() : undefined);
      }
    }
  }

  async function load(path: string, stamp: string | undefined): Promise<void> {
    const known = before.get(path);
    if (known && stamp !== undefined && known.stamp === stamp) return void files.set(path, known);
    try {
      files.set(path, { value: read(path), problem: undefined, stamp });
    } catch (error) {
      const problem = error instanceof UsageError ? error.message : `${path}: ${messageOf(error)}`;
      files.set(path, { value: known?.value, problem, stamp });
    }
    // Parsing holds the thread, and a folder can have thousands of files.
    await nextTurn();
  }

  await visit(dir, 1);
  return files;
}
