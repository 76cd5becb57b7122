import type { Config } from "../configs/config.js";
import { secretNamesOf } from "../configs/needs.js";
import { createRegisteredFinder } from "../configs/registered.js";
import type { FindConfig } from "../judge/validation.js";
import { createSecretStore } from "../secrets/secret-store.js";
import type { Parts } from "./parts.js";

/** The folder's secrets go only to the folder's configs. An organization's stored secrets go to any of its own. */
export function createConfigFinder(parts: Parts): FindConfig {
  const { folder, validators } = parts;
  const findRegistered = createRegisteredFinder(parts);
  const stored = createSecretStore(parts);
  const secretNames = new WeakMap<Config, string[]>();

  return async (hash) => {
    let config = folder.get(hash) ?? (await findRegistered(hash));
    if (!config) {
      // The file may have been saved a moment before the claim.
      await folder.refresh();
      config = folder.get(hash);
    }
    if (!config) return undefined;
    const names = secretNames.get(config) ?? secretNamesOf(config, validators);
    secretNames.set(config, names);
    const fromFolder = folder.secretsFor(config);
    const others = names.filter((name) => !fromFolder.has(name));
    if (others.length === 0) return { config, secrets: fromFolder };
    return { config, secrets: new Map([...fromFolder, ...(await stored.read(config.organization, others))]) };
  };
}
