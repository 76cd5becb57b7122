import type { Config, Validators } from "../configs/config.js";
import { ConfigError, parseConfig } from "../configs/parse.js";
import { loadValidators } from "../plugins/load.js";
import type { ConfigSummary } from "../sdk/client/api-types.js";
import type { Problem } from "../text/problem.js";
import { summaryOf } from "./config-view.js";

export interface Task {
  text: string;
  plugins: string[];
  env: NodeJS.ProcessEnv;
}

export type Reading = { config: Config; summary: ConfigSummary };

let validators: Validators | undefined;

/** Problems are returned, since an error loses its class on the way out of a worker. */
export default async function read({ text, plugins, env }: Task): Promise<Reading | { problems: Problem[] }> {
  if (!validators) {
    Object.assign(process.env, env);
    validators = await loadValidators(plugins);
  }
  try {
    const config = parseConfig(text, { name: "config", validators });
    return { config, summary: summaryOf(config, validators) };
  } catch (error) {
    if (error instanceof ConfigError) return { problems: error.problems };
    throw error;
  }
}
