import type { Kysely } from "kysely";
import type { Running } from "../loop.js";
import type { Schema } from "./schema.js";

export type Sql = Kysely<Schema>;

/** What there is new work for. `signers`: the contract's signers have changed. `ended`: requests have ended. */
export type Topic = "watch" | "judge" | "attest" | "submit" | "signers" | "ended";

export interface WriteOptions {
  /**
   * False lets a power cut undo the write, and saves waiting for the disk. That is only for what the chain can tell
   * us again. Writes are never undone out of order.
   */
  durable?: boolean;
  /** Woken, in every replica, once the write is committed. */
  wake?: Topic[];
}

/** What SQLite and PostgreSQL do differently. Every query in the store runs on both. */
export interface Database {
  dialect: "sqlite" | "postgres";
  /** For reading. Never use it inside `write`: SQLite has one connection, and would wait for ever. */
  sql: Sql;
  /** One transaction. `work` awaits only its queries. */
  write<Value>(work: (sql: Sql) => Promise<Value>, options?: WriteOptions): Promise<Value>;
  wake(topic: Topic): void;
  /** The function returned unsubscribes. */
  onWake(topic: Topic, listener: () => void): () => void;
  /**
   * Runs a role in one process at a time. `start` is called whenever this process gets it, with a database whose
   * writes fail once the role is lost.
   */
  hold(role: string, start: (database: Database) => Running): Running;
  close(): Promise<void>;
}
