import { isPrivate, pointFromScalar, signRecoverable } from "tiny-secp256k1";
import { UsageError } from "../errors.js";
import { digestKey } from "./digest-key.js";
import type { Key } from "./key.js";
import { addressOf, bytesOf } from "./recover.js";

/** A key held in this process. Wallets export it with and without 0x, so both are taken. */
export function localKey(privateKeyHex: string): Key {
  const [, digits] = /^(?:0x)?([0-9a-f]{64})$/i.exec(privateKeyHex) ?? [];
  if (digits === undefined) throw new UsageError("A private key must be 64 hex digits, with or without 0x.");
  const secret = Buffer.from(digits, "hex");
  const publicKey = isPrivate(secret) ? pointFromScalar(secret, false) : null;
  if (publicKey === null) throw new UsageError("A private key must be above zero and below the order of secp256k1.");

  return digestKey(addressOf(publicKey), (digest) => {
    const { signature, recoveryId } = signRecoverable(bytesOf(digest), secret);
    return `0x${Buffer.from(signature).toString("hex")}${(27 + recoveryId).toString(16)}`;
  });
}
