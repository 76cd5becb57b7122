import { createOutbound } from "#src/outbound/outbound.js";
import { createSandbox } from "#src/sandbox/sandbox.js";
import { loadSettings } from "#src/settings/load.js";

/** A sandbox that may call this machine's test servers. `run` adds `text`: the result read as UTF-8. */
export function startSandbox(changes = {}) {
  const settings = { ...loadSettings({ env: {} }), allowHosts: ["127.0.0.1"], ...changes };
  const outbound = createOutbound(settings);
  const sandbox = createSandbox(settings);
  return {
    settings,
    run: async (source, more) => withText(await sandbox.runSource({ source, http: outbound.http, ...more })),
    stop: () => Promise.all([sandbox.close(), outbound.close()]),
  };
}

export function withText(outcome) {
  return { ...outcome, text: outcome.result && Buffer.from(outcome.result.slice(2), "hex").toString() };
}
