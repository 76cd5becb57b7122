import type { Provider, Signer } from "ethers";
import { RpcProvider } from "../../chain/ethers-provider.js";
import { createRpc } from "../../chain/rpc.js";
import { messageOf, UsageError } from "../../errors.js";
import { KeySigner } from "../../keys/ethers-signer.js";
import type { Key } from "../../keys/key.js";
import { loadKeys } from "../../keys/load.js";
import { type Client, createClient } from "../../sdk/client/client.js";
import type { Sending } from "../../sdk/client/sender.js";
import { loadSettings } from "../../settings/load.js";
import { chainSettings } from "../../settings/sections/chain.js";
import { keySettings } from "../../settings/sections/keys.js";
import type { Settings } from "../../settings/settings.js";
import type { ChainFlags, KeyVariable } from "./flags.js";
import { readArgument } from "./values.js";

/** Progress goes to standard error, so that standard output holds only the result. */
export const withProgress: Sending = {
  onProgress({ step, action, transactionHash }) {
    if (step === "sent") console.error(`Sent ${transactionHash} to ${action}; waiting for a block…`);
  },
};

/** The settings that a command on chain uses. `--rpc` wins over them. */
export function loadChainSettings(flags: { rpc?: string }, file?: string): Settings {
  const keys = Object.keys(keySettings) as (keyof Settings)[];
  const settings = loadSettings({ file, only: ["rpcUrl", "rpcTimeout", "chainId", "address", ...keys] });
  if (flags.rpc === undefined) return settings;
  return { ...settings, rpcUrl: readArgument("--rpc", flags.rpc, (text) => chainSettings.rpcUrl.read(text)) };
}

/** Runs `work` with the chain's provider, and closes it. */
export async function onChain<Value>(settings: Settings, work: (provider: Provider) => Promise<Value>): Promise<Value> {
  if (settings.rpcUrl.length === 0) throw new UsageError("There is no provider. Give --rpc, or set ORACLE_RPC_URL.");
  const rpc = createRpc({ urls: settings.rpcUrl, timeoutMs: settings.rpcTimeout, expectChainId: settings.chainId });
  try {
    const chainId = await rpc.chainId().catch((error: unknown) => {
      throw new Error(`Cannot use the chain: ${messageOf(error)}\nCheck --rpc or ORACLE_RPC_URL.`);
    });
    return await work(new RpcProvider(rpc, chainId));
  } finally {
    await rpc.close();
  }
}

const HOLDERS: Record<KeyVariable, string> = {
  ORG_PRIVATE_KEY: "an admin of the organization",
  CLAIMER_PRIVATE_KEY: "the claimer",
  OWNER_PRIVATE_KEY: "the oracle contract's owner",
};

/** A key in any form that the service's own may take. */
export async function loadKeyOf(variable: KeyVariable, settings: Settings): Promise<Key> {
  const privateKey = process.env[variable]?.trim().replace(/^(["'])(.*)\1$/s, "$2");
  // Unless `deploy` is told otherwise, the service's key is the owner.
  if (!privateKey && variable === "OWNER_PRIVATE_KEY" && settings.privateKey) return (await loadKeys(settings)).signer;
  if (!privateKey) throw new UsageError(`There is no key. Set ${variable} to the key of ${HOLDERS[variable]}.`);
  try {
    return (await loadKeys({ ...settings, privateKey, senderKeys: [] })).signer;
  } catch (error) {
    throw new UsageError(messageOf(error).replace("ORACLE_PRIVATE_KEY", variable));
  }
}

/** Runs `work` with a client that sends with the key in `variable`, or that only reads. */
export async function withClient<Value>(
  flags: ChainFlags,
  variable: KeyVariable | undefined,
  work: (client: Client) => Promise<Value>,
): Promise<Value> {
  const settings = loadChainSettings(flags);
  const oracle = flags.oracle ?? settings.address;
  if (oracle === undefined) throw new UsageError("There is no oracle contract. Give --oracle, or set ORACLE_ADDRESS.");
  const key = variable && (await loadKeyOf(variable, settings));
  return onChain(settings, (provider) => {
    const runner: Provider | Signer = key ? new KeySigner(key, provider) : provider;
    return work(createClient({ runner, oracle }));
  });
}
