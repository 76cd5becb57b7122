import { id } from "ethers";
import { readMetadata } from "../../src/sdk/metadata-file.js";
import type { Target } from "./artifact.js";
import { type ContentName, namesIn } from "./gateway.js";

const MAX_SOURCES = 256;
const RELEASE = /^v?(0\.(\d{1,2})\.(\d{1,3})(?:\+commit\.[0-9a-f]{7,8})?)$/;
const IDENTIFIER = /^[A-Za-z_$][\w$]{0,255}$/;

/** All that a compilation needs. */
export interface Project {
  compiler: string;
  target: Target;
  settings: Record<string, unknown>;
  /** Each file's text, by its name in imports. */
  sources: Map<string, string>;
  /** The files that a gateway has yet to give. */
  missing: { path: string; keccak256: string; names: ContentName[] }[];
  /** The addresses that the settings give to libraries, by `path:Name` or `Name`. */
  libraries: [string, string][];
}

/** The fault of whoever wrote the metadata or standard JSON. The message may quote them. */
export class ProjectError extends Error {
  override name = "ProjectError";

  constructor(
    message: string,
    /** The option to blame, when it is not the document itself. */
    readonly option?: string,
  ) {
    super(message);
  }
}

const fields = (value: unknown): Record<string, unknown> => (typeof value === "object" && value ? { ...value } : {});
const entries = (value: unknown) => Object.entries(fields(value));

/** `Name`, or `path:Name`, whose path may hold colons too. */
function split(qualified: string): Target {
  const at = qualified.lastIndexOf(":");
  return { path: qualified.slice(0, Math.max(at, 0)), name: qualified.slice(at + 1) };
}

function release(version: string, option?: string): string {
  const [, whole, minor, patch] = RELEASE.exec(version) ?? [];
  // Standard JSON came with 0.4.11.
  if (whole && Number(minor) * 1000 + Number(patch) >= 4011) return whole;
  throw new ProjectError("the compiler must be a release of solc from 0.4.11 on, such as 0.8.28", option);
}

function sourcesOf({ language, sources }: { language?: unknown; sources?: unknown }) {
  if (language !== "Solidity") throw new ProjectError('`language` must be "Solidity"');
  const all = entries(sources).map(([path, source]) => [path, fields(source)] as const);
  if (all.length < 1 || all.length > MAX_SOURCES) throw new ProjectError(`there must be 1 to ${MAX_SOURCES} sources`);
  return all;
}

export function fromStandardJson(document: unknown, compiler: string, contract: string): Project {
  let input: Record<string, unknown>;
  try {
    input = fields(typeof document === "string" ? JSON.parse(document) : document);
  } catch {
    throw new ProjectError("it is not JSON");
  }
  const sources = new Map<string, string>();
  for (const [path, { content }] of sourcesOf(input)) {
    if (typeof content !== "string") throw new ProjectError(`the source ${path} needs \`content\`; no file is read`);
    sources.set(path, content);
  }
  const target = split(contract);
  if (target.path === "" && sources.size === 1) target.path = [...sources.keys()].join();
  if (!sources.has(target.path) || !IDENTIFIER.test(target.name)) {
    throw new ProjectError(
      `must be PATH:Name, with the path of a source, such as ${[...sources.keys()][0]}`,
      "contract",
    );
  }
  const settings = fields(input.settings);
  const libraries = entries(settings.libraries).flatMap(([path, named]) =>
    entries(named).map(([name, address]): [string, string] => [path ? `${path}:${name}` : name, String(address)]),
  );
  return { compiler: release(compiler, "compiler"), target, settings, sources, missing: [], libraries };
}

/** `given` holds the text of sources that the metadata only names. */
export function fromMetadata(document: unknown, given: Record<string, string> = {}): Project {
  let metadata;
  try {
    ({ metadata } = readMetadata(typeof document === "string" ? document : JSON.stringify(document)));
  } catch (thrown) {
    throw new ProjectError((thrown as Error).message);
  }
  const { compilationTarget, libraries: linked, ...settings } = metadata.settings;
  const [[path, name] = [], ...others] = entries(compilationTarget);
  if (path === undefined || typeof name !== "string" || !IDENTIFIER.test(name) || others.length > 0) {
    throw new ProjectError("`settings.compilationTarget` must name one contract");
  }
  const libraries = entries(linked).map(([library, address]): [string, string] => [
    library.replace(/^:/, ""),
    typeof address === "string" ? address : "",
  ]);
  return {
    compiler: release(metadata.compiler.version),
    target: { path, name },
    settings: { ...settings, libraries: byPath(libraries) },
    libraries,
    ...gatherSources(sourcesOf(metadata), new Map(Object.entries(given))),
  };
}

/** Metadata lists libraries flat, and standard JSON by file. */
function byPath(libraries: [string, string][]) {
  const files = new Map<string, Map<string, string>>();
  for (const [library, address] of libraries) {
    const { path, name } = split(library);
    files.set(path, (files.get(path) ?? new Map<string, string>()).set(name, address));
  }
  return Object.fromEntries([...files].map(([path, named]) => [path, Object.fromEntries(named)]));
}

function gatherSources(listed: ReturnType<typeof sourcesOf>, given: Map<string, string>) {
  const gathered: Pick<Project, "sources" | "missing"> = { sources: new Map(), missing: [] };
  for (const [path, { content, keccak256, urls }] of listed) {
    if (typeof keccak256 !== "string") throw new ProjectError(`the source ${path} has no keccak256`);
    const text = given.get(path) ?? content;
    if (typeof text === "string") {
      const original = asCompiled(text, keccak256);
      if (original === undefined) {
        throw new ProjectError(`${path} is not the file that was compiled`, given.has(path) ? "sources" : undefined);
      }
      gathered.sources.set(path, original);
    } else {
      const names = namesIn(urls);
      if (names.length === 0) throw new ProjectError(`the source ${path} has no content, and no hash to fetch it by`);
      gathered.missing.push({ path, keccak256, names });
    }
  }
  const stray = [...given.keys()].find((path) => !gathered.sources.has(path));
  if (stray !== undefined) throw new ProjectError(`the metadata names no source ${stray}`, "sources");
  return gathered;
}

/** Pasting a file into YAML changes its line ends and its last newline; the hash tells which it had. */
function asCompiled(text: string, keccak256: string): string | undefined {
  if (/\p{Cs}/u.test(text)) return undefined;
  if (id(text) === keccak256) return text;
  const bare = text.replaceAll("\r\n", "\n").trimEnd();
  return [bare, `${bare}\n`]
    .flatMap((form) => [form, form.replaceAll("\n", "\r\n")])
    .find((form) => id(form) === keccak256);
}
