import { createCipheriv, createDecipheriv, createHmac, randomBytes } from "node:crypto";
import { UsageError } from "../errors.js";

/** What a value is bound to: under any other lane, name or hosts it does not decrypt. */
interface Label {
  lane: string;
  name: string;
  hosts: string;
}

interface Sealed {
  keyId: string;
  /** In base64: the IV, the tag and the ciphertext. */
  sealed: string;
}

export interface Keyring {
  /** Names the key that encrypts, and gives nothing of it away. Undefined when there is none. */
  currentId: string | undefined;
  has(keyId: string): boolean;
  seal(value: string, label: Label): Sealed;
  open(row: Label & Sealed): string;
}

export class NoSecretsKeyError extends UsageError {
  override name = "NoSecretsKeyError";
  override message =
    "This oracle cannot store secrets. Its operator must set ORACLE_SECRETS_KEY to 32 bytes in hex, as `openssl rand -hex 32` prints.";
}

const IV_BYTES = 12;
const TAG_BYTES = 16;

const idOf = (key: Buffer) => createHmac("sha256", key).update("key id").digest("hex").slice(0, 16);
const bytesOf = ({ lane, name, hosts }: Label) => Buffer.from(JSON.stringify([lane, name, hosts]));

/** AES-256-GCM. It encrypts with `secretsKey`, and decrypts with that or an old one. */
export function createKeyring(settings: { secretsKey: string | undefined; oldSecretsKeys: string[] }): Keyring {
  const current = settings.secretsKey === undefined ? undefined : Buffer.from(settings.secretsKey, "hex");
  const all = [...settings.oldSecretsKeys.map((key) => Buffer.from(key, "hex")), ...(current ? [current] : [])];
  const keys = new Map(all.map((key) => [idOf(key), key]));

  return {
    currentId: current && idOf(current),
    has: (keyId) => keys.has(keyId),
    seal(value, label) {
      if (!current) throw new NoSecretsKeyError();
      const iv = randomBytes(IV_BYTES);
      const cipher = createCipheriv("aes-256-gcm", current, iv).setAAD(bytesOf(label));
      const encrypted = Buffer.concat([cipher.update(value, "utf8"), cipher.final()]);
      return { keyId: idOf(current), sealed: Buffer.concat([iv, cipher.getAuthTag(), encrypted]).toString("base64") };
    },
    open(row) {
      const key = keys.get(row.keyId);
      if (!key) throw new Error(`the secret ${row.name} is encrypted with a key that this oracle does not have`);
      const bytes = Buffer.from(row.sealed, "base64");
      try {
        const decipher = createDecipheriv("aes-256-gcm", key, bytes.subarray(0, IV_BYTES), {
          authTagLength: TAG_BYTES,
        });
        decipher.setAAD(bytesOf(row)).setAuthTag(bytes.subarray(IV_BYTES, IV_BYTES + TAG_BYTES));
        return Buffer.concat([decipher.update(bytes.subarray(IV_BYTES + TAG_BYTES)), decipher.final()]).toString();
      } catch {
        throw new Error(`the secret ${row.name} was altered in the store, and must be stored again`);
      }
    },
  };
}
