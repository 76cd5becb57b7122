import { asPath, duration, integer, oneOf, optional, text, withDefault } from "../setting.js";

export const serviceSettings = {
  databaseUrl: asPath(withDefault(text, "data/oracle.db", "The store: a SQLite file's path, or `postgres://…`.")),
  firstBlock: optional(
    integer(1, Number.MAX_SAFE_INTEGER),
    "Where a new store starts to read, if providers lack older logs. By default, where the contract was deployed.",
  ),
  keepFor: withDefault(duration, "90d", "How long a request is kept after it has ended."),
  port: withDefault(integer(0, 65_535), "8080", "The HTTP port."),
  host: withDefault(text, "0.0.0.0", "The address that the HTTP server listens on."),
  logLevel: withDefault(oneOf("debug", "info", "warn", "error", "silent"), "info", "The least level that is logged."),
};
