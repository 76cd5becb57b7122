import { pino } from "pino";
import { printJson } from "../cli/output.js";
import { messageOf, UsageError } from "../errors.js";
import type { Running } from "../loop.js";
import { runUntilSignalled } from "../service/process.js";
import { createStops } from "../service/stops.js";
import { integer } from "../settings/setting.js";
import { usualOrAny } from "./ports.js";
import { SAMPLE_API_KEY } from "./sample-api.js";
import { openPlayground, type Playground } from "./playground.js";
import { walkClaims } from "./walk.js";

export interface DevFlags {
  once?: boolean;
  json?: boolean;
  port?: string;
  chainPort?: string;
  apiPort?: string;
}

/** What the other commands need, to work against this chain. */
function variablesOf({ url, rpcUrl, apiUrl, deployment, token, wallets }: Playground): Record<string, string> {
  return {
    ORACLE_RPC_URL: rpcUrl,
    ORACLE_ADDRESS: deployment.oracle,
    ORACLE_FUNCTIONS_ROUTER: deployment.functionsRouter,
    ORACLE_ALLOW_HOSTS: "127.0.0.1",
    ORG_PRIVATE_KEY: wallets.admin.privateKey,
    CLAIMER_PRIVATE_KEY: wallets.claimer.privateKey,
    SERVICE: url,
    API: apiUrl,
    TOKEN: token,
  };
}

function whatNext(playground: Playground): string {
  const set = (name: string, value: string) =>
    process.platform === "win32" ? `$env:${name}="${value}"` : `export ${name}=${value}`;
  return `
It is all still running. Open the console, which has a test wallet built in:

  ${playground.url}

Or claim from another terminal (these keys are public test keys):

${Object.entries(variablesOf(playground))
  .map(([name, value]) => `  ${set(name, value)}`)
  .join("\n")}
  npx validator-oracle claim ${playground.challenges.run} --url ${playground.url}

The sample API is GET ${playground.apiUrl}/runners/ADDRESS, with the header x-api-key: ${SAMPLE_API_KEY}.
PUT ${playground.apiUrl}/runners/ADDRESS/KM changes a distance. To make a challenge of your own, see docs/tutorial.md.
Ctrl+C stops it all, and keeps nothing.
`;
}

async function choosePort(flag: string, given: string | undefined, usual: number, once = false): Promise<number> {
  try {
    return given !== undefined ? integer(0, 65_535)(given) : once ? 0 : await usualOrAny(usual);
  } catch (error) {
    throw new UsageError(`${flag} ${messageOf(error)}.`);
  }
}

export async function runDev(flags: DevFlags): Promise<void> {
  const ports = {
    service: await choosePort("--port", flags.port, 8080, flags.once),
    chain: await choosePort("--chain-port", flags.chainPort, 8545, flags.once),
    api: await choosePort("--api-port", flags.apiPort, 8081, flags.once),
  };
  const say = (line: string) => (flags.json ? console.error(line) : console.log(line));
  // The service's log, for a person. While the walk tells its own story, only trouble is shown.
  const log = pino({ level: "warn" }, { write: (line) => console.error(describeLine(line)) });

  async function start(): Promise<Running> {
    const stops = createStops(log);
    try {
      say("Starting a chain, the contracts, a sample organization with its API, and the service…");
      const playground = await openPlayground(ports, log, stops.add);
      const claims = await walkClaims(playground, say);
      const { wallets, deployment, ...rest } = playground;
      const accounts = Object.fromEntries(
        Object.entries(wallets).map(([role, { address }]) => [role, address.toLowerCase()]),
      );
      if (flags.json) printJson({ ...rest, ...deployment, accounts, env: variablesOf(playground), claims });
      else if (!flags.once) say(whatNext(playground));
      if (!flags.once) log.level = "info";
      return stops;
    } catch (error) {
      await stops.stop();
      throw error;
    }
  }

  if (flags.once) await (await start()).stop();
  else await runUntilSignalled(log, start);
}

function describeLine(line: string): string {
  const { msg, requestId, outcome, reason, error } = JSON.parse(line) as Record<string, string | undefined>;
  // Reasons may quote what a claimer sent, which must not reach the terminal as control codes.
  return [requestId?.slice(0, 10), msg, outcome, reason, error]
    .filter(Boolean)
    .join("  ")
    .replace(/\p{Cc}/gu, " ");
}
