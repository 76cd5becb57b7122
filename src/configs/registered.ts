import { readCanonical } from "../store/configs.js";
import type { Database } from "../store/database.js";
import type { Config, Validators } from "./config.js";
import { ConfigError, parseConfig } from "./parse.js";

/** Of canonical text. A parsed config takes a few times as much. */
const CACHED_BYTES = 16 * 1024 * 1024;

/** It was valid when it was registered. The message leaves out why it is not now, since anyone may read it. */
export class OutdatedConfigError extends Error {
  override name = "OutdatedConfigError";
}

/** Finds the configs that came through the API. A hash names one document for ever, so no cached one is stale. */
export function createRegisteredFinder({ db, validators }: { db: Database; validators: Validators }) {
  const cache = new Map<string, Config | OutdatedConfigError>();
  let bytes = 0;

  function parse(hash: string, canonical: string): Config | OutdatedConfigError {
    if (bytes > CACHED_BYTES) {
      cache.clear();
      bytes = 0;
    }
    bytes += canonical.length;
    try {
      return parseConfig(canonical, { name: hash, validators });
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      return new OutdatedConfigError(`the config ${hash} does not fit the validators that this oracle has now`);
    }
  }

  return async (hash: string): Promise<Config | undefined> => {
    let found = cache.get(hash);
    if (!found) {
      const canonical = await readCanonical(db, hash);
      if (canonical === undefined) return undefined;
      found = cache.get(hash) ?? parse(hash, canonical);
      cache.set(hash, found);
    }
    if (found instanceof Error) throw found;
    return found;
  };
}
