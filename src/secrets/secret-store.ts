import { setImmediate as nextTurn } from "node:timers/promises";
import type { Secret, Secrets } from "../configs/config.js";
import { UsageError } from "../errors.js";
import type { Database, Sql } from "../store/database.js";
import { lockName } from "../store/lock.js";
import { deleteSecretRows, readSecretRows, replaceSecretRow, saveSecretRow, type SecretRow } from "../store/secrets.js";
import { formatSize } from "../text/size.js";
import { createKeyring } from "./keyring.js";

export const MOST_SECRETS = 100;
const MAX_SECRET_BYTES = 16 * 1024;

/** All that may be shown of a secret. */
export type SecretFacts = Pick<SecretRow, "name" | "updatedBy" | "updatedMs"> & Pick<Secret, "hosts">;

/** Secrets, encrypted at rest. A lane is an organization's id, `subscription:ID` or `webhook:ID`. */
export interface SecretStore {
  /** Those named, or else all. It sees every write that any replica committed before the call. */
  read(lane: string, names?: readonly string[]): Promise<Secrets>;
  list(lane: string): Promise<SecretFacts[]>;
  /** Adds or replaces, in the caller's transaction. Throws a `UsageError` past a limit, or without a key. */
  put(sql: Sql, lane: string, secrets: Secrets, updatedBy: string): Promise<void>;
  /** Takes hosts away from a secret. Throws a `UsageError` where that would add one. */
  narrow(lane: string, name: string, hosts: string[], updatedBy: string): Promise<void>;
  /** Deletes one, or else all of the lane's. Gives whether there was any. */
  remove(sql: Sql, lane: string, name?: string): Promise<boolean>;
}

const hostsIn = ({ hosts }: SecretRow) => JSON.parse(hosts) as Secret["hosts"];

export function createSecretStore(parts: { db: Database; settings: Parameters<typeof createKeyring>[0] }): SecretStore {
  const { db } = parts;
  const keyring = createKeyring(parts.settings);
  const waiting = new Map<string, Promise<Secrets>>();

  function seal(lane: string, name: string, secret: Secret, updatedBy: string): SecretRow {
    if (Buffer.byteLength(secret.value) > MAX_SECRET_BYTES) {
      throw new UsageError(`The secret ${name} is larger than the limit of ${formatSize(MAX_SECRET_BYTES)}.`);
    }
    const label = { lane, name, hosts: JSON.stringify(secret.hosts) };
    return { ...label, ...keyring.seal(secret.value, label), updatedBy, updatedMs: Date.now() };
  }

  return {
    // Nothing is cached, so nothing is stale. Callers of one turn share a query, which starts after all of them asked.
    read(lane, names) {
      if (names?.length === 0) return Promise.resolve(new Map());
      const key = `${lane} ${names?.join() ?? ""}`;
      const reading =
        waiting.get(key) ??
        nextTurn().then(async () => {
          waiting.delete(key);
          const rows = await readSecretRows(db.sql, lane, names);
          return new Map(rows.map((row) => [row.name, { value: keyring.open(row), hosts: hostsIn(row) }]));
        });
      waiting.set(key, reading);
      return reading;
    },

    async list(lane) {
      const rows = await readSecretRows(db.sql, lane);
      return rows.map((row) => ({
        name: row.name,
        hosts: hostsIn(row),
        updatedBy: row.updatedBy,
        updatedMs: row.updatedMs,
      }));
    },

    async put(sql, lane, secrets, updatedBy) {
      if (secrets.size === 0) return;
      await lockName(db, sql, `secrets:${lane}`);
      const names = new Set([...(await readSecretRows(sql, lane)).map(({ name }) => name), ...secrets.keys()]);
      if (names.size > MOST_SECRETS) throw new UsageError(`The limit is ${MOST_SECRETS} secrets. Delete some first.`);
      for (const [name, secret] of secrets) await saveSecretRow(sql, seal(lane, name, secret, updatedBy));
    },

    narrow: (lane, name, hosts, updatedBy) =>
      db.write(async (sql) => {
        const [row] = await readSecretRows(sql, lane, [name]);
        if (!row) throw new UsageError(`There is no secret ${name}. Give its value.`);
        const stored = hostsIn(row);
        const added = stored === "any" ? [] : hosts.filter((host) => !stored.includes(host));
        if (added.length > 0) {
          throw new UsageError(
            `The secret ${name} was not stored for ${added.join(", ")}. Give its value again to add a host.`,
          );
        }
        if (!(await replaceSecretRow(sql, row, seal(lane, name, { value: keyring.open(row), hosts }, updatedBy)))) {
          throw new UsageError(`The secret ${name} has just been replaced. Try again.`);
        }
      }),

    remove: deleteSecretRows,
  };
}
