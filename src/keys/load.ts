import { messageOf, UsageError } from "../errors.js";
import type { Settings } from "../settings/settings.js";
import type { Key } from "./key.js";
import { localKey } from "./local.js";

export interface Keys {
  /** Signs results. */
  signer: Key;
  /** Send transactions, and pay their gas. */
  senders: Key[];
}

export function loadKeys({ privateKey }: Pick<Settings, "privateKey">): Promise<Keys> {
  return Promise.resolve().then(() => {
    if (privateKey === undefined) throw new UsageError("There is no key. Set ORACLE_PRIVATE_KEY.");
    try {
      const signer = localKey(privateKey);
      return { signer, senders: [signer] };
    } catch (error) {
      throw new UsageError(`ORACLE_PRIVATE_KEY: ${messageOf(error)}`);
    }
  });
}
