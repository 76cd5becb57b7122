import { randomBytes } from "node:crypto";
import { createChainReaders, noChainReader } from "../chain/reader.js";
import { createRpc } from "../chain/rpc.js";
import type { Secret } from "../configs/config.js";
import { describeConfig } from "../configs/describe.js";
import { encodeInput } from "../configs/input.js";
import { parseConfig } from "../configs/parse.js";
import { UsageError } from "../errors.js";
import { stringifyJson } from "../json.js";
import { createHost } from "../judge/host.js";
import { createOutbound } from "../outbound/outbound.js";
import { loadValidators } from "../plugins/load.js";
import { loadSettings } from "../settings/load.js";
import { type Settings, variableOf } from "../settings/settings.js";
import { suggest } from "../text/suggest.js";
import type { BlockHeader, ChainReader } from "./chain-reader.js";
import type { Validator } from "./validator.js";
import type { Verdict } from "./verdict.js";

/** Who claims unless a test says otherwise: the second account of anvil and Hardhat. */
export const TEST_CLAIMER = "0x70997970c51812dc3a010c7d01b50e0d17dc79c8";
const DEV_CHAIN_ID = 31337;

export interface TesterOptions {
  /** Plugins, beside the built-in validators. */
  validators?: readonly Pick<Validator, "name">[];
  /** Without it, a validator that reads the chain ends in an `error`. */
  rpcUrl?: string;
  /** Hosts that may be called though they are private or plain HTTP, such as a test's own "127.0.0.1". */
  allowHosts?: readonly string[];
  /** The operator's settings as they are written, such as `{ judgeTimeout: "2s" }`. The environment is not read. */
  settings?: Partial<Record<keyof Settings, string | number | boolean>>;
}

/** YAML or JSON, or an object, in which `organization` may be left out. */
export type TestConfig = string | Uint8Array | object;

export interface TestClaim {
  config: TestConfig;
  claimer?: string;
  /** Values by name, or the ABI encoding in hex as a claimer sends it. */
  input?: Record<string, unknown> | string;
  /** A bare value may go to any host. */
  secrets?: Record<string, string | Secret>;
  /** The request's block; the latest by default. */
  block?: number | BlockHeader;
  validationId?: bigint | number;
  /** New for each claim by default. */
  requestId?: string;
  /** That of `rpcUrl` by default, or 31337. */
  chainId?: number;
  oracle?: string;
  sequence?: number;
  signal?: AbortSignal;
}

export interface Tester {
  /** One attempt, as the service would make it. Rejects only when the config or the input is not valid. */
  judge(this: void, claim: TestClaim): Promise<Verdict>;
  /** The rule in plain words. Throws when the config is not valid. */
  describe(this: void, config: TestConfig): string;
  close(this: void): Promise<void>;
}

/** Runs validators through the service's own parser, host and outbound guard, with no store, key or contracts. */
export async function createTester(options: TesterOptions = {}): Promise<Tester> {
  const settings = settingsOf(options);
  const validators = new Map(await loadValidators(settings.plugins));
  for (const plugin of options.validators ?? []) {
    if (validators.has(plugin.name)) throw new UsageError(`The name "${plugin.name}" is taken. Rename the plugin.`);
    validators.set(plugin.name, plugin as Validator);
  }
  const outbound = createOutbound({ ...settings, allowHosts: options.allowHosts ?? settings.allowHosts });
  const host = createHost({ validators, outbound, settings });
  const rpc = options.rpcUrl ? createRpc({ urls: [options.rpcUrl], timeoutMs: settings.rpcTimeout }) : undefined;
  const readers = rpc && createChainReaders({ rpc, settings });
  let chainId: number | undefined;

  function parse(config: TestConfig) {
    const written = typeof config === "string" || ArrayBuffer.isView(config);
    const source = written ? (config as string | Uint8Array) : stringifyJson({ organization: 0, ...config });
    return parseConfig(source, { name: "config", validators });
  }

  async function chainAt(block: TestClaim["block"]): Promise<ChainReader> {
    if (!readers) return noChainReader("this validator reads the chain: give createTester an rpcUrl");
    if (typeof block === "object") return readers.at(block);
    const latest = await readers.latest();
    return block === undefined ? latest : readers.at(await latest.getBlock(block));
  }

  return {
    async judge({ input = {}, secrets = {}, block, signal, ...claim }) {
      const config = parse(claim.config);
      chainId ??= rpc ? Number(await rpc.call<string>("eth_chainId")) : DEV_CHAIN_ID;
      return host.attempt({
        config,
        claim: {
          claimer: claim.claimer ?? TEST_CLAIMER,
          validationId: BigInt(claim.validationId ?? 0),
          requestId: claim.requestId ?? `0x${randomBytes(32).toString("hex")}`,
          chainId: claim.chainId ?? chainId,
          oracle: claim.oracle,
          sequence: claim.sequence,
        },
        input: typeof input === "string" ? input : encodeInput(config.input, input),
        secrets: new Map(Object.entries(secrets).map(([name, given]) => [name, secretOf(given)])),
        chain: await chainAt(block),
        signal,
      });
    },
    describe: (config) => describeConfig(parse(config), validators),
    async close() {
      await Promise.all([outbound.close(), readers?.close(), rpc?.close()]);
    },
  };
}

function settingsOf({ settings: given = {} }: TesterOptions): Settings {
  const env = Object.fromEntries(Object.entries(given).map(([name, value]) => [variableOf(name), String(value)]));
  const settings = loadSettings({ env });
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(settings, name));
  if (unknown) throw new UsageError(`Unknown setting "${unknown}". ${suggest(unknown, Object.keys(settings))}`);
  return settings;
}

function secretOf(given: string | Secret): Secret {
  return typeof given === "string" ? { value: given, hosts: "any" } : given;
}
