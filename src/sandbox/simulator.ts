import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { messageOf, UsageError } from "../errors.js";
import { createRedactor } from "../outbound/redact.js";
import type { SandboxSettings } from "../settings/sections/sandbox.js";
import type { SourceInput, SourceOutcome } from "./sandbox.js";

/** Runs a source as the toolkit does: in Deno, with the whole network and no guard. One run at a time. */
export type Simulate = (
  input: Pick<SourceInput, "source" | "args" | "bytesArgs" | "secrets">,
) => Promise<SourceOutcome>;

interface Toolkit {
  simulateScript: (
    input: object,
  ) => Promise<{ responseBytesHexstring?: string; errorString?: string; capturedTerminalOutput: string }>;
}

const INSTALL = "npm install --save-dev @chainlink/functions-toolkit deno";
/** Not the package's index, which needs native modules. */
const SIMULATOR = "@chainlink/functions-toolkit/dist/simulateScript/simulateScript.js";

/** Loads `simulateScript` of Chainlink's toolkit, with our limits. It sets this process's environment for Deno. */
export function loadSimulator(settings: SandboxSettings): Simulate {
  const path = findModule(SIMULATOR);
  if (!path) throw new UsageError(`Comparing needs Chainlink's toolkit, which is not installed. Run: ${INSTALL}`);
  const { simulateScript } = createRequire(path)(path) as Toolkit;
  const deno = denoFolder();
  if (deno) process.env.PATH = [deno, process.env.PATH].join(delimiter);
  Object.assign(process.env, { DENO_NO_UPDATE_CHECK: "1", DENO_NO_PACKAGE_JSON: "1", NO_COLOR: "1" });

  return async ({ source, args = [], bytesArgs = [], secrets = {} }) => {
    const ran = await simulateScript({
      source,
      args,
      bytesArgs,
      secrets,
      maxOnChainResponseBytes: settings.sandboxResultBytes,
      maxExecutionTimeMs: settings.sandboxTimeout,
      maxMemoryUsageMb: settings.sandboxMemoryMb,
      numAllowedQueries: settings.sandboxCalls,
      maxQueryDurationMs: settings.sandboxCallTimeout,
      maxQueryUrlLength: settings.sandboxUrlLength,
      maxQueryRequestBytes: settings.sandboxBodyBytes,
      maxQueryResponseBytes: settings.sandboxReplyBytes,
    }).catch((error: unknown) => {
      const fix = messageOf(error).startsWith("Deno") ? `\nOr run: ${INSTALL}` : "";
      throw new UsageError(`Chainlink's simulator cannot run this: ${messageOf(error)}${fix}`);
    });
    const { redact } = createRedactor(Object.values(secrets));
    const output = redact(ran.capturedTerminalOutput.trimEnd());
    const logs = output === "" ? [] : output.split("\n");
    const result = ran.responseBytesHexstring;
    return result === undefined ? { error: redact(String(ran.errorString ?? "")), logs } : { result, logs };
  };
}

/** The folder of the `deno` package's binary. Its own launcher would outlive a time-out as an orphan. */
function denoFolder(): string | undefined {
  const manifest = findModule("deno/package.json");
  if (!manifest) return undefined;
  const { optionalDependencies = {} } = createRequire(manifest)(manifest) as { optionalDependencies?: object };
  const found = Object.keys(optionalDependencies)
    .filter((name) => name.includes(`${process.platform}-${process.arch}`))
    .flatMap((name) => findModule(`${name}/package.json`, [manifest]) ?? []);
  return found[0] && dirname(found[0]);
}

/** The user's project comes before our own installation. */
function findModule(name: string, bases = [join(process.cwd(), "index.js"), import.meta.url]): string | undefined {
  for (const base of bases) {
    try {
      return createRequire(base).resolve(name);
    } catch {
      continue;
    }
  }
  return undefined;
}
