import { randomBytes } from "node:crypto";
import { isAddress } from "ethers/address";
import { createChainReaders, noChainReader } from "../chain/reader.js";
import { createRpc } from "../chain/rpc.js";
import { RpcError } from "../chain/types.js";
import type { Config, Secrets, Validators } from "../configs/config.js";
import { describeConfig } from "../configs/describe.js";
import { encodeInput } from "../configs/input.js";
import { secretNamesOf } from "../configs/needs.js";
import { readConfigFile } from "../configs/parse.js";
import { readSecretsFile } from "../configs/secrets-file.js";
import { messageOf, UsageError } from "../errors.js";
import { stringifyJson } from "../json.js";
import { createHost } from "../judge/host.js";
import { createOutbound } from "../outbound/outbound.js";
import { loadValidators } from "../plugins/load.js";
import type { ChainReader } from "../sdk/chain-reader.js";
import { FORMATS } from "../sdk/formats.js";
import { error, type Verdict } from "../sdk/verdict.js";
import { loadSettings } from "../settings/load.js";
import { SECTIONS, type Settings } from "../settings/settings.js";
import { readInputs } from "./inputs.js";
import { EXIT, print } from "./output.js";

export interface CheckFlags {
  claimer: string;
  input?: string[];
  secrets?: string;
  rpc?: string;
  validationId: string;
  config?: string;
  json?: boolean;
}

const DEV_CHAIN_ID = 31337;
const NO_CHAIN = "this config reads the chain: name a provider with --rpc URL or ORACLE_RPC_URL";

/** One attempt at a claim. It prints the verdict and sets the exit code by it. */
export async function check(file: string, flags: CheckFlags): Promise<void> {
  const settings = settingsOf(flags);
  const claim = {
    claimer: claimerOf(flags.claimer),
    validationId: validationIdOf(flags.validationId),
    // An API may use up a claim by its Idempotency-Key, so this is never the id of a real request.
    requestId: `0x${randomBytes(32).toString("hex")}`,
    oracle: settings.address,
    sequence: undefined,
  };
  const validators = await loadValidators(settings.plugins);
  const config = readConfigFile(file, validators);
  const input = encodeInput(config.input, readInputs(flags.input ?? []));
  const secrets = secretsOf(flags.secrets, config, validators);

  const outbound = createOutbound(settings);
  const host = createHost({ validators, outbound, settings });
  const { outcome, reason, evidence, score } = await onChain(settings, (chain, chainId) =>
    host.attempt({ config, claim: { ...claim, chainId }, input, secrets, chain }),
  ).finally(() => outbound.close());

  const description = describeConfig(config, validators);
  const lines = [description, `${outcome}: ${reason}`];
  if (score) lines.push(`score: ${score.value} ${score.unit}`);
  if (Object.keys(evidence).length > 0) lines.push(JSON.stringify(JSON.parse(stringifyJson(evidence)), null, 2));
  print(flags, { outcome, reason, evidence, score, description }, lines.join("\n"));
  process.exitCode = EXIT[outcome];
}

function settingsOf(flags: CheckFlags): Settings {
  const only = [
    ...Object.keys({ ...SECTIONS.Judging, ...SECTIONS.Validators }),
    "plugins",
    "rpcTimeout",
    "maxLogRange",
    "otherChains",
    "address",
    "chainId",
    ...(flags.rpc === undefined ? ["rpcUrl"] : []),
  ] as (keyof Settings)[];
  const settings = loadSettings({ file: flags.config, only });
  if (flags.rpc === undefined) return settings;
  try {
    return { ...settings, rpcUrl: SECTIONS.Chain.rpcUrl.read(flags.rpc) };
  } catch (thrown) {
    throw new UsageError(`--rpc ${messageOf(thrown)}.`);
  }
}

async function onChain(
  settings: Settings,
  attempt: (chain: ChainReader, chainId: number) => Promise<Verdict>,
): Promise<Verdict> {
  if (settings.rpcUrl.length === 0) return attempt(noChainReader(NO_CHAIN), settings.chainId ?? DEV_CHAIN_ID);
  const rpc = createRpc({ urls: settings.rpcUrl, timeoutMs: settings.rpcTimeout, expectChainId: settings.chainId });
  const readers = createChainReaders({ rpc, settings });
  try {
    return await attempt(await readers.latest(), await rpc.chainId());
  } catch (thrown) {
    if (thrown instanceof RpcError) return error(`the chain cannot be read: ${thrown.message}`);
    throw thrown;
  } finally {
    await Promise.all([readers.close(), rpc.close()]);
  }
}

function claimerOf(given: string): string {
  const claimer = given.trim();
  if (!FORMATS.address?.test(claimer)) throw new UsageError("--claimer must be an address: 0x and 40 hex digits.");
  if (isAddress(claimer)) return claimer.toLowerCase();
  throw new UsageError("--claimer does not match its checksum. Look for a typo, or write it in lower case.");
}

function validationIdOf(given: string): bigint {
  if (FORMATS.uint?.test(given)) return BigInt(given);
  throw new UsageError("--validation-id must be a whole number, such as 0.");
}

function secretsOf(file: string | undefined, config: Config, validators: Validators): Secrets {
  const given = Object.entries(file === undefined ? {} : readSecretsFile(file));
  const secrets: Secrets = new Map(given.map(([name, value]) => [name, { value, hosts: "any" }]));
  const missing = secretNamesOf(config, validators).filter((name) => !secrets.has(name));
  if (missing.length > 0) {
    console.error(`No value for ${missing.join(", ")}. Set secrets in ${file ?? "a file given with --secrets"}.`);
  }
  return secrets;
}
