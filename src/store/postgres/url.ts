import { UsageError } from "../../errors.js";

export const isPostgresUrl = (databaseUrl: string): boolean => /^postgres(ql)?:\/\//i.test(databaseUrl);

export interface Server {
  /** Holds the password: give it only to the driver. */
  url: string;
  /** Host, port and database, for messages. */
  name: string;
}

/** Marks our sessions, so that those of a paused replica can be told from anyone else's. */
export const APPLICATION_NAME = "validator-oracle";

export function readServer(databaseUrl: string): Server {
  const url = URL.canParse(databaseUrl) ? new URL(databaseUrl) : undefined;
  // A password with a bare / ? or # spills into the parts that messages show.
  if (!url || url.hash !== "" || url.pathname.includes("@") || (url.username === "" && url.search.includes("@"))) {
    throw new UsageError(
      "The PostgreSQL URL cannot be read. Write it as postgres://USER:PASSWORD@HOST:PORT/DATABASE, " +
        "with any of / ? # @ % in the password percent-encoded.",
    );
  }
  url.searchParams.set("application_name", APPLICATION_NAME);
  return { url: url.href, name: `${url.host}${url.pathname}` };
}
