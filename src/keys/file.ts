import { UsageError } from "../errors.js";
import type { Settings } from "../settings/settings.js";
import { readTextFile } from "../text/file.js";
import type { Key } from "./key.js";
import { localKey } from "./local.js";

export type PasswordSettings = Partial<Pick<Settings, "keystorePassword" | "keystorePasswordFile">>;

const maxBytes = 64 * 1024;

/** The key in a file that holds its hex, or a version 3 keystore. */
export async function fileKey(path: string, settings: PasswordSettings): Promise<Key> {
  const text = readTextFile(path, { maxBytes }).trim();
  if (text.startsWith("{")) return localKey(await decrypt(text, path, settings));
  // `echo` on Windows keeps the quotes.
  const [, , hex] = /^(["']?)((?:0x)?[0-9a-f]{64})\1$/i.exec(text) ?? [];
  if (hex === undefined) {
    throw new UsageError(`${path} must hold a private key (64 hex digits) and nothing else, or an encrypted keystore.`);
  }
  return localKey(hex);
}

function passwordFor(path: string, { keystorePassword, keystorePasswordFile }: PasswordSettings): string {
  const settings = "ORACLE_KEYSTORE_PASSWORD or ORACLE_KEYSTORE_PASSWORD_FILE";
  if (keystorePasswordFile === undefined) {
    if (keystorePassword === undefined) throw new UsageError(`${path} is an encrypted keystore. Set ${settings}.`);
    return keystorePassword;
  }
  if (keystorePassword !== undefined) throw new UsageError(`Set ${settings}, not both.`);
  return readTextFile(keystorePasswordFile, { maxBytes }).split("\n")[0] ?? "";
}

async function decrypt(json: string, path: string, settings: PasswordSettings): Promise<string> {
  const { decryptKeystoreJson, isError, isKeystoreJson } = await import("ethers");
  const damaged = new UsageError(`${path} is not a whole version 3 keystore, as geth and cast write it.`);
  if (!isKeystoreJson(json)) throw damaged;
  const password = passwordFor(path, settings);
  // geth takes a password's bytes as they are, and ethers normalizes them first.
  for (const form of new Set([password, password.normalize("NFKC")])) {
    try {
      return (await decryptKeystoreJson(json, Buffer.from(form))).privateKey;
    } catch (error) {
      if (!isError(error, "INVALID_ARGUMENT") || error.argument !== "password") throw damaged;
    }
  }
  throw new UsageError(`The password does not open the keystore ${path}.`);
}
