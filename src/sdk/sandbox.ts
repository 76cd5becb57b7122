import type { Sandbox, ScriptInput, ScriptOutcome } from "../sandbox/sandbox.js";
import type { SandboxSettings } from "../settings/sections/sandbox.js";

export type { ScriptInput, ScriptOutcome };

const sandboxes = new WeakMap<SandboxSettings, Sandbox>();

/** Runs untrusted JavaScript. Runs with the same settings share their workers, which start on demand and end when idle. */
export async function runScript(settings: SandboxSettings, input: ScriptInput): Promise<ScriptOutcome> {
  const { createSandbox } = await import("../sandbox/sandbox.js");
  const sandbox = sandboxes.get(settings) ?? createSandbox(settings);
  sandboxes.set(settings, sandbox);
  return sandbox.runScript(input);
}
