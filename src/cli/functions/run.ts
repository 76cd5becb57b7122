import type { Command } from "commander";
import { UsageError } from "../../errors.js";
import type { SourceOutcome } from "../../sandbox/sandbox.js";
import { collect } from "../collect.js";
import { EXIT, print } from "../output.js";

interface Flags {
  arg?: string[];
  bytesArg?: string[];
  secrets?: string;
  config?: string;
  compare?: boolean;
  json?: boolean;
}

export default function addRun(functions: Command): void {
  functions
    .command("run")
    .description("run a Chainlink Functions source in the sandbox; exits 0 with a result, 2 with an error")
    .argument("<file>", "the source, in JavaScript or TypeScript")
    .option("--arg <text>", "one of `args`; give it once for each", collect)
    .option("--bytes-arg <hex>", "one of `bytesArgs`; give it once for each", collect)
    .option("--secrets <file>", "`secrets`, as JSON or dotenv")
    .option("--config <file>", "the settings file, for the sandbox's limits and the allowed hosts")
    .option("--compare", "run it again in Chainlink's simulator, which is no sandbox; exits 1 on a difference")
    .option("--json", "print {result} or {error}, and logs")
    .action(runFile);
}

async function runFile(file: string, flags: Flags): Promise<void> {
  const { readSecretsFile } = await import("../../configs/secrets-file.js");
  const { createOutbound } = await import("../../outbound/outbound.js");
  const { createSandbox, MAX_SOURCE_BYTES } = await import("../../sandbox/sandbox.js");
  const { loadSimulator } = await import("../../sandbox/simulator.js");
  const { loadSettings } = await import("../../settings/load.js");
  const { readTextFile } = await import("../../text/file.js");

  const settings = loadSettings({ file: flags.config });
  const input = {
    source: readTextFile(file, { maxBytes: MAX_SOURCE_BYTES }),
    args: flags.arg,
    bytesArgs: flags.bytesArg?.map(readBytesArg),
    secrets: flags.secrets === undefined ? {} : readSecretsFile(flags.secrets),
  };
  if (input.source.trim() === "") throw new UsageError(`${file} is empty. Check that it is the right file.`);
  const simulate = flags.compare ? loadSimulator(settings) : undefined;

  const outbound = createOutbound(settings);
  const sandbox = createSandbox(settings);
  const ours = await sandbox
    .runSource({ ...input, http: outbound.http })
    .finally(() => Promise.all([sandbox.close(), outbound.close()]));
  process.exitCode = "error" in ours ? EXIT.error : EXIT.pass;
  if (!simulate) return print(flags, ours, describe(ours));

  const simulator = await simulate(input);
  const same = answerOf(ours) === answerOf(simulator);
  if (!same) process.exitCode = EXIT.fail;
  const verdict = same
    ? "Chainlink's simulator gives the same."
    : `Chainlink's simulator differs:\n${describe(simulator)}`;
  print(flags, { ...ours, simulator, same }, `${describe(ours)}\n\n${verdict}`);
}

/** In lower case, as bytes from a request on chain reach a source. */
function readBytesArg(text: string, index: number): string {
  if (/^0x([\da-f]{2})*$/i.test(text)) return text.toLowerCase();
  throw new UsageError(`--bytes-arg number ${index + 1} must be 0x and pairs of hex digits, such as 0x01f4.`);
}

function answerOf(outcome: SourceOutcome): string {
  return "error" in outcome ? `error:   ${outcome.error}` : `result:  ${outcome.result}`;
}

function describe(outcome: SourceOutcome): string {
  const lines = [...outcome.logs, answerOf(outcome), ...("result" in outcome ? readingsOf(outcome.result) : [])];
  // A source prints what an API sent, and a terminal obeys control characters.
  return lines.join("\n").replace(/[^\P{Cc}\n\t]/gu, "\uFFFD");
}

/** What the bytes mean if one of the three encoders made them. */
function readingsOf(result: string): string[] {
  const bytes = Buffer.from(result.slice(2), "hex");
  const text = bytes.toString();
  if (/^[^\p{Cc}\uFFFD]+$/u.test(text)) return [`string:  ${text}`];
  if (bytes.length !== 32) return [];
  const signed = BigInt.asIntN(256, BigInt(result));
  return [`uint256: ${BigInt(result)}`, ...(signed < 0n ? [`int256:  ${signed}`] : [])];
}
