import { type FSWatcher, watch } from "node:fs";
import { readdir } from "node:fs/promises";
import type { Logger } from "pino";
import { messageOf, UsageError } from "../errors.js";
import { causeOf } from "../text/file.js";
import type { Config, Secret, Secrets, Validators } from "./config.js";
import { type FolderFile, readFolderFiles } from "./folder-files.js";
import { hostsOf, secretNamesOf } from "./needs.js";
import { type OrganizationSecrets, readOrganizationSecrets } from "./organization-secrets.js";
import { readConfigFile } from "./parse.js";

/** The configs that the operator keeps as files, with their secrets. */
export interface ConfigFolder {
  /** Also finds a config that has since been edited or removed, since instances stay bound to its hash. */
  get(hash: string): Config | undefined;
  /** The configs that the folder holds now. */
  list(): Config[];
  /** The secrets that this config names; none for a config that did not come from the folder. */
  secretsFor(config: Config): Secrets;
  /** One message for each file that cannot be used. */
  problems(): string[];
  /** Takes in whatever changed before the call. It reads only changed files, and never rejects. */
  refresh(): Promise<void>;
  /** Calls back after a config or a secret has changed. */
  onChange(listener: () => void): void;
  close(): void;
}

interface Dependencies {
  dir: string | undefined;
  secretsDir: string | undefined;
  validators: Validators;
  log: Logger;
  /** Network and container mounts may never tell of a change, so the folders are also looked at this often. */
  pollMs?: number;
}

interface Known {
  config: Config;
  hosts: string[];
  secretNames: string[];
}

const NONE: Secrets = new Map();

export async function createConfigFolder(dependencies: Dependencies): Promise<ConfigFolder> {
  const { dir, secretsDir, validators, log, pollMs = 3000 } = dependencies;
  await mustExist(dir, "ORACLE_CONFIGS_DIR");
  await mustExist(secretsDir, "ORACLE_SECRETS_DIR");

  const known = new Map<string, Known>();
  const tied = new Map<string, Secrets>();
  const listeners: (() => void)[] = [];
  let configFiles = new Map<string, FolderFile<Known>>();
  let secretsFiles = new Map<string, FolderFile<OrganizationSecrets>>();
  let current: Known[] = [];
  let stored: OrganizationSecrets[] = [];
  let problems: string[] = [];

  function readConfig(path: string): Known {
    const config = readConfigFile(path, validators);
    const secretNames = secretNamesOf(config, validators);
    return known.get(config.hash) ?? { config, hosts: hostsOf(config, validators), secretNames };
  }

  async function scan(): Promise<void> {
    const found: string[] = [];
    async function reread<Value>(
      folder: string | undefined,
      [names, read]: [RegExp, (path: string) => Value],
      before: Map<string, FolderFile<Value>>,
    ): Promise<Map<string, FolderFile<Value>>> {
      if (folder === undefined) return before;
      // A mount that is away for a moment takes nothing with it.
      const files = await readFolderFiles({ dir: folder, names, read }, before).catch((error: unknown) => {
        found.push(`${folder} ${causeOf(error)}`);
        return before;
      });
      found.push(...[...files.values()].flatMap(({ problem }) => problem ?? []));
      return files;
    }
    configFiles = await reread(dir, [/\.(ya?ml|json)$/i, readConfig], configFiles);
    secretsFiles = await reread(secretsDir, [/\.env$/i, readOrganizationSecrets], secretsFiles);

    for (const problem of found) if (!problems.includes(problem)) log.error(problem);
    problems = found;
    const byHash = new Map(valuesOf(configFiles).map((entry) => [entry.config.hash, entry]));
    adopt([...byHash.values()], valuesOf(secretsFiles));
  }

  function adopt(configs: Known[], secrets: OrganizationSecrets[]): void {
    const same = configs.length === current.length && configs.every((entry, index) => entry === current[index]);
    if (same && JSON.stringify(secrets) === JSON.stringify(stored)) return;
    for (const entry of configs) known.set(entry.config.hash, entry);
    [current, stored] = [configs, secrets];
    tied.clear();
    log.info({ configs: current.length }, "read the configs folder");
    for (const listener of listeners) listener();
  }

  let running: Promise<void> = Promise.resolve();
  let waiting: Promise<void> | undefined;

  // A scan under way may already be past the file that the caller wants, so callers share the next one.
  function refresh(): Promise<void> {
    waiting ??= running = running.then(() => {
      waiting = undefined;
      return scan().catch((error: unknown) => log.error(`could not read the configs folder: ${messageOf(error)}`));
    });
    return waiting;
  }

  const folders = [dir, secretsDir].filter((folder) => folder !== undefined);
  const stopWatching = watchFolders(folders, pollMs, () => void refresh());
  await refresh();

  return {
    get: (hash) => known.get(hash.toLowerCase())?.config,
    list: () => current.map(({ config }) => config),
    secretsFor({ hash }) {
      const entry = known.get(hash);
      if (!entry) return NONE;
      if (!tied.has(hash)) tied.set(hash, tieSecrets(entry, current, stored));
      return tied.get(hash) ?? NONE;
    },
    problems: () => problems,
    refresh,
    onChange: (listener) => void listeners.push(listener),
    close: stopWatching,
  };
}

/** Ties each secret to the hosts stated for it, or else to those of its organization's configs that name it. */
function tieSecrets(entry: Known, current: Known[], stored: OrganizationSecrets[]): Secrets {
  const { organization } = entry.config;
  const { secrets = {} } = stored.find((file) => file.organization === organization) ?? {};
  const siblings = [entry, ...current.filter(({ config }) => config.organization === organization)];
  const tied = new Map<string, Secret>();
  for (const [name, { value, hosts }] of Object.entries(secrets)) {
    if (!entry.secretNames.includes(name)) continue;
    const naming = siblings.filter(({ secretNames }) => secretNames.includes(name));
    tied.set(name, { value, hosts: hosts ?? [...new Set(naming.flatMap((sibling) => sibling.hosts))].sort() });
  }
  return tied;
}

function valuesOf<Value>(files: Map<string, FolderFile<Value>>): Value[] {
  return [...files.values()].flatMap(({ value }) => (value === undefined ? [] : [value]));
}

async function mustExist(folder: string | undefined, variable: string): Promise<void> {
  if (folder === undefined) return;
  await readdir(folder).catch((error: unknown) => {
    throw new UsageError(`${variable} must name a folder, but ${folder} ${causeOf(error)}`);
  });
}

/** Calls `look` soon after a change, and every `pollMs`. Gives the function that stops it. */
function watchFolders(folders: string[], pollMs: number, look: () => void): () => void {
  if (folders.length === 0) return () => {};
  const poll = setInterval(look, pollMs).unref();
  let soon: NodeJS.Timeout | undefined;
  const lookSoon = () => {
    clearTimeout(soon);
    soon = setTimeout(look, 50).unref();
  };
  const watchers = folders.flatMap((folder): FSWatcher[] => {
    try {
      return [watch(folder, { persistent: false }, lookSoon).on("error", lookSoon)];
    } catch {
      // The system is out of watches, or the file system has none. Polling covers it.
      return [];
    }
  });
  return () => {
    clearInterval(poll);
    clearTimeout(soon);
    for (const watcher of watchers) watcher.close();
  };
}
