import { closeSync, existsSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import Sqlite from "better-sqlite3";
import { messageOf, UsageError } from "../errors.js";
import { isPostgresUrl } from "./postgres/url.js";
import { refuseOtherUrl } from "./sqlite.js";

/** Copies a SQLite store as it was at one instant, while the service goes on. The copy is whole, or it is not there. */
export function backUp(databaseUrl: string, destination: string): void {
  if (isPostgresUrl(databaseUrl)) throw new UsageError("This store is in PostgreSQL. Back it up with pg_dump.");
  refuseOtherUrl(databaseUrl);
  if (!existsSync(databaseUrl))
    throw new UsageError(`There is no store at ${databaseUrl}. Set ORACLE_DATABASE_URL as the service has it.`);
  if (existsSync(destination)) throw new UsageError(`${destination} exists. Name a new file, or remove that one.`);

  const partial = `${destination}.${process.pid}.partial`;
  let source: Sqlite.Database | undefined;
  try {
    mkdirSync(dirname(destination), { recursive: true });
    // It holds evidence, so it is made for its owner alone.
    const file = openSync(partial, "wx", 0o600);
    source = new Sqlite(databaseUrl, { readonly: true });
    source.prepare("vacuum into ?").run(partial);
    fsyncSync(file);
    closeSync(file);
    renameSync(partial, destination);
  } catch (error) {
    throw new Error(`Could not copy ${databaseUrl} to ${destination}: ${messageOf(error)}.`, { cause: error });
  } finally {
    source?.close();
    if (existsSync(partial)) rmSync(partial);
  }
}
