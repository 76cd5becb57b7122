import { messageOf, UsageError } from "../errors.js";
import type { Settings } from "../settings/settings.js";
import { fileKey, type PasswordSettings } from "./file.js";
import type { Key } from "./key.js";
import { localKey } from "./local.js";
import { type KeySource, parseKeySource } from "./source.js";

export interface Keys {
  /** Signs results. */
  signer: Key;
  /** Send transactions, and pay their gas. */
  senders: Key[];
}

type KeySettings = Partial<Pick<Settings, "privateKey" | "senderKeys">> & PasswordSettings;

async function open(source: KeySource, settings: KeySettings): Promise<Key> {
  switch (source.kind) {
    case "hex":
      return localKey(source.hex);
    case "file":
      return fileKey(source.path, settings);
    case "web3signer":
      return (await import("./web3signer.js")).web3SignerKey(source.url, source.address);
    case "aws-kms":
      return (await import("./aws-kms.js")).awsKmsKey(source.keyId);
  }
}

/** Opens every key, and asks each remote signer for its address. An error names the setting and never quotes it. */
export async function loadKeys(settings: KeySettings): Promise<Keys> {
  const { privateKey, senderKeys = [] } = settings;
  if (privateKey === undefined) {
    throw new UsageError(
      "There is no key. Set ORACLE_PRIVATE_KEY to 64 hex digits, file:PATH, web3signer:URL or aws-kms:KEY_ID.",
    );
  }

  async function load(text: string, setting: string): Promise<Key> {
    try {
      return await open(parseKeySource(text), settings);
    } catch (error) {
      throw new UsageError(`${setting}: ${messageOf(error)}`);
    }
  }

  const signer = await load(privateKey, "ORACLE_PRIVATE_KEY");
  const senders: Key[] = [];
  for (const [at, text] of senderKeys.entries()) {
    const sender = text === privateKey ? signer : await load(text, `ORACLE_SENDER_KEYS, key ${at + 1}`);
    // Two senders with one key would take each other's nonces.
    if (senders.some(({ address }) => address === sender.address)) {
      throw new UsageError(`ORACLE_SENDER_KEYS holds the key of ${sender.address} twice. Remove one.`);
    }
    senders.push(sender);
  }
  return { signer, senders: senders.length > 0 ? senders : [signer] };
}
