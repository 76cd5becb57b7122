import type { Validators } from "../configs/config.js";
import { loadValidators } from "../plugins/load.js";
import { loadSettings } from "../settings/load.js";

/** The validators that the service would load, for a command that needs no other setting. */
export function loadOperatorValidators(flags: { config?: string }): Promise<Validators> {
  return loadValidators(loadSettings({ file: flags.config, only: ["plugins"] }).plugins);
}
