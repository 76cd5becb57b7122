import { messageOf, UsageError } from "../errors.js";
import type { Database } from "../store/database.js";
import { countByKey, dropSecretRow, listUnderKey, replaceSecretRow, type SecretRow } from "../store/secrets.js";
import { type Keyring, NoSecretsKeyError } from "./keyring.js";

const SECRETS_A_WRITE = 200;

/** Throws a `UsageError` when the store holds secrets that these keys cannot decrypt. */
export async function checkKeys(db: Database, keyring: Keyring): Promise<void> {
  const unreadable = (await countByKey(db)).filter(({ keyId }) => !keyring.has(keyId));
  const count = unreadable.reduce((sum, key) => sum + key.count, 0);
  if (count === 0) return;
  const cause = keyring.currentId ? "is not the key that encrypted" : "is not set, and is needed for";
  throw new UsageError(
    `ORACLE_SECRETS_KEY ${cause} ${count} of the stored secrets. Set it to that key, or add that key to ` +
      "ORACLE_OLD_SECRETS_KEYS. If it is lost, `secrets rotate-key --drop-unreadable` deletes those secrets.",
  );
}

/** Encrypts every secret with the current key. It may be stopped and run again, and replicas may serve meanwhile. */
export async function rotateKey(db: Database, keyring: Keyring, { dropUnreadable = false } = {}) {
  if (!keyring.currentId) throw new NoSecretsKeyError();
  if (!dropUnreadable) await checkKeys(db, keyring);
  function open(row: SecretRow): string | undefined {
    try {
      return keyring.open(row);
    } catch (error) {
      if (dropUnreadable) return undefined;
      throw new UsageError(`In the lane ${row.lane}, ${messageOf(error)}. --drop-unreadable deletes it.`);
    }
  }

  let rotated = 0;
  const dropped: { lane: string; name: string }[] = [];
  for (;;) {
    const old = (await countByKey(db)).find(({ keyId }) => keyId !== keyring.currentId);
    if (!old) return { rotated, dropped };
    const rows = await listUnderKey(db, old.keyId, SECRETS_A_WRITE);
    const values = new Map(rows.map((row) => [row, open(row)]));
    rotated += await db.write(async (sql) => {
      let replaced = 0;
      for (const [row, value] of values) {
        if (value === undefined) await dropSecretRow(sql, row);
        else if (await replaceSecretRow(sql, row, keyring.seal(value, row))) replaced++;
      }
      return replaced;
    });
    for (const [{ lane, name }, value] of values) if (value === undefined) dropped.push({ lane, name });
  }
}
