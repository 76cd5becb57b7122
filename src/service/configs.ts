import type { FindConfig } from "../judge/validation.js";
import type { Parts } from "./parts.js";

export function createConfigFinder({ folder }: Parts): FindConfig {
  return async (hash) => {
    // The file may have been saved a moment before the claim.
    if (!folder.get(hash)) await folder.refresh();
    const config = folder.get(hash);
    return config && { config, secrets: folder.secretsFor(config) };
  };
}
