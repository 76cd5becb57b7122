import type { Database } from "./database.js";

/** What the watcher last knew. */
export interface WatcherNote {
  /** When the chain last answered. */
  reachedMs: number;
  /** When all of the chain had last been read. */
  caughtUpMs: number;
  head: number;
  cursor: number;
  /** The time of the latest block, in seconds. */
  chainTime: number;
  blockTimeMs: number;
  /** Requests that the contract has counted, and no provider has shown yet. */
  missing: number;
  missingSinceMs: number | null;
  failure: string | null;
}

export interface SenderNote {
  /** Why its transactions are not being taken. */
  problem: "funds" | "fee-cap" | "refused" | null;
}

interface Notes {
  /** The chain and contract that the store belongs to. */
  identity: { chainId: number; oracle: string; deployedAt: number };
  watcher: WatcherNote;
  heartbeat: true;
  [sender: `sender:${string}`]: SenderNote;
  /** For `attest`, and for the address of each key that sends. */
  [role: `failing:${string}`]: boolean;
}

export async function readNote<Name extends keyof Notes>(db: Database, name: Name): Promise<Notes[Name] | undefined> {
  const note = await db.sql.selectFrom("notes").select("value").where("name", "=", name).executeTakeFirst();
  return note && (JSON.parse(note.value) as Notes[Name]);
}

export async function writeNote<Name extends keyof Notes>(db: Database, name: Name, value: Notes[Name]): Promise<void> {
  const note = { value: JSON.stringify(value), writtenMs: Date.now() };
  await db.write(
    (sql) =>
      sql
        .insertInto("notes")
        .values({ name, ...note })
        .onConflict((conflict) => conflict.column("name").doUpdateSet(note))
        .execute(),
    { durable: false },
  );
}
