import { integer, withDefault } from "../setting.js";

export const clusterSettings = {
  databaseConnections: withDefault(
    integer(2, 1000),
    "8",
    "The most connections to PostgreSQL that one replica uses for queries. It keeps two more, for wakes and leases.",
  ),
};
