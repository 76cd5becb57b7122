import type { ScriptInput, ScriptOutcome } from "../sandbox/sandbox.js";
import type { SandboxSettings } from "../settings/sections/sandbox.js";

export type { ScriptInput, ScriptOutcome };

/** Runs untrusted JavaScript. Runs with the same settings share their workers, which start on demand and end when idle. */
export async function runScript(settings: SandboxSettings, input: ScriptInput): Promise<ScriptOutcome> {
  const { sandboxFor } = await import("../sandbox/sandbox.js");
  return sandboxFor(settings).runScript(input);
}
