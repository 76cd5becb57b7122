import { createHash, randomUUID } from "node:crypto";
import { mkdir, readdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { error, VerdictError } from "../../src/sdk/index.js";
import type { Compiler } from "./artifact.js";
import { download } from "./download.js";
import type { Context } from "./options.js";

const COMPILER_FILE = /^(?:soljson|solc-emscripten-wasm32)-v(\d+\.\d+\.\d+\+commit\.[0-9a-f]{7,8})\.js$/;
const MAX_LIST_BYTES = 4_000_000;
const MAX_COMPILER_BYTES = 50_000_000;

const downloads = new Map<string, Promise<Compiler>>();

/** The release in a file's name, when it is the one that is wanted, with or without its commit. */
function releaseIn(fileName: unknown, wanted: string): string | undefined {
  const version = typeof fileName === "string" ? COMPILER_FILE.exec(fileName)?.[1] : undefined;
  return version === wanted || version?.startsWith(`${wanted}+`) ? version : undefined;
}

/** `wanted` may come from a claimer, so it is only ever compared: no path or URL is built from it. */
export async function findCompiler(context: Context, wanted: string): Promise<Compiler> {
  const folder = context.settings.compilersDir;
  for (const name of await readdir(folder).catch(() => [])) {
    const version = releaseIn(name, wanted);
    if (version) return { version, file: resolve(folder, name) };
  }
  const key = `${folder}\n${wanted}`;
  const running = downloads.get(key) ?? install(context, wanted).finally(() => downloads.delete(key));
  downloads.set(key, running);
  return running;
}

async function install(context: Context, wanted: string): Promise<Compiler> {
  let last = { problem: "it is not in ORACLE_COMPILERS_DIR, and downloads are off", retry: false };
  for (const base of context.settings.compilerUrl) {
    const got = await fetchRelease(context, base, wanted);
    if ("script" in got) {
      const file = resolve(context.settings.compilersDir, `soljson-v${got.version}.js`);
      await keep(file, got.script);
      return { version: got.version, file };
    }
    last = { problem: `the download server failed: ${got.problem}`, retry: last.retry || got.retry };
  }
  throw new VerdictError(error(`solc ${wanted} is not at hand: ${last.problem}`, {}, { retry: last.retry }));
}

async function fetchRelease(context: Context, base: string, wanted: string) {
  const list = await download(context, `${base}list.json`, MAX_LIST_BYTES, 15_000);
  if (!("body" in list)) return list;
  let build: { path: string; sha256: unknown } | undefined;
  try {
    const { builds } = JSON.parse(Buffer.from(list.body).toString()) as { builds: NonNullable<typeof build>[] };
    build = builds.find(({ path }) => releaseIn(path, wanted));
  } catch {
    return { problem: "its list.json cannot be read", retry: true };
  }
  const version = releaseIn(build?.path, wanted);
  if (!build || !version) return { problem: "it lists no such release", retry: false };

  const file = await download(context, base + build.path, MAX_COMPILER_BYTES, 60_000);
  if (!("body" in file)) return file;
  const hash = `0x${createHash("sha256").update(file.body).digest("hex")}`;
  return hash === build.sha256
    ? { version, script: file.body }
    : { problem: "the file does not have its published hash", retry: true };
}

/** A file gets its name only once it is whole, since whatever has that name is run. */
async function keep(file: string, script: Uint8Array): Promise<void> {
  const partial = `${file}.${randomUUID()}.part`;
  try {
    await mkdir(dirname(file), { recursive: true });
    await writeFile(partial, script, { flush: true });
    await rename(partial, file);
  } catch (thrown) {
    await rm(partial, { force: true }).catch(() => undefined);
    const { code } = thrown as NodeJS.ErrnoException;
    throw new VerdictError(error(`the compiler cannot be saved in ORACLE_COMPILERS_DIR (${code})`));
  }
}
