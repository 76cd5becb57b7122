import { existsSync } from "node:fs";
import { UsageError } from "../../errors.js";
import { createKeyring } from "../../secrets/keyring.js";
import { rotateKey } from "../../secrets/rotation.js";
import { loadSettings } from "../../settings/load.js";
import { openDatabase } from "../../store/open.js";
import { print } from "../output.js";

export interface RotateFlags {
  config?: string;
  dropUnreadable?: boolean;
  json?: boolean;
}

export async function rotate(flags: RotateFlags): Promise<void> {
  const settings = loadSettings({ file: flags.config, only: ["databaseUrl", "secretsKey", "oldSecretsKeys"] });
  const { databaseUrl } = settings;
  // A new, empty store would be reported as rotated, and the old key then thrown away.
  if (!databaseUrl.includes("://") && !existsSync(databaseUrl)) {
    throw new UsageError(`There is no store at ${databaseUrl}. Set ORACLE_DATABASE_URL as the service has it.`);
  }
  const db = await openDatabase(databaseUrl);
  const { rotated, dropped } = await rotateKey(db, createKeyring(settings), flags).finally(() => db.close());
  const lines = [
    ...dropped.map(({ lane, name }) => `Deleted ${name} of ${/^\d/.test(lane) ? "organization " : ""}${lane}.`),
    `Encrypted ${rotated} again. Every secret is now under ORACLE_SECRETS_KEY; older backups still need the old key.`,
  ];
  print(flags, { rotated, dropped }, lines.join("\n"));
}
