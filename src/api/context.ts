import type { Config } from "../configs/config.js";
import { createRegisteredFinder, OutdatedConfigError } from "../configs/registered.js";
import { createSecretStore, type SecretStore } from "../secrets/secret-store.js";
import type { ApiParts } from "../service/api.js";
import { type ConfigReader, createConfigReader } from "./config-reader.js";
import { createRights, type Rights } from "./rights.js";

/** What routes are made from. */
export interface ApiContext extends ApiParts {
  secrets: SecretStore;
  rights: Rights;
  readConfig: ConfigReader;
  /** A usable config, from the folder or registered, if it is that organization's. */
  configOf: (organization: string, hash: string) => Promise<Config | undefined>;
}

export function createContext(parts: ApiParts): ApiContext {
  const findRegistered = createRegisteredFinder(parts);
  const unusable = (error: unknown) => {
    if (error instanceof OutdatedConfigError) return undefined;
    throw error;
  };
  return {
    ...parts,
    secrets: createSecretStore(parts),
    rights: createRights(parts),
    readConfig: createConfigReader(parts.settings),
    async configOf(organization, hash) {
      const config = parts.folder.get(hash) ?? (await findRegistered(hash).catch(unusable));
      return config?.organization === organization ? config : undefined;
    },
  };
}
