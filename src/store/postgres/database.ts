import type { Log } from "../../log.js";
import type { Database } from "../database.js";
import { startComparingClocks } from "./clock.js";
import type { Lease } from "./leases.js";
import { openPool } from "./pool.js";
import { startRoles } from "./roles.js";
import { transact } from "./transaction.js";
import type { Server } from "./url.js";
import { startWakes } from "./wakes.js";

const STATEMENT_MS = 20_000;

/** A store that replicas share. It takes two connections beyond `connections`: for wakes, and for leases. */
export function connectPostgres(server: Server, connections: number, log: Log): Database {
  const sql = openPool(server, { connections, statementMs: STATEMENT_MS });
  const wakes = startWakes(server, log);
  const roles = startRoles(server, wakes, log);
  const clock = startComparingClocks(sql, log);

  const under = (lease?: Lease): Database => ({
    dialect: "postgres",
    sql,
    async write(work, { durable, wake = [] } = {}) {
      const value = await transact(sql, work, { durable, lease });
      for (const topic of wake) wakes.wake(topic);
      return value;
    },
    wake: wakes.wake,
    onWake: wakes.onWake,
    hold: (role, start) => roles.hold(role, (held) => start(under(held))),
    async close() {
      await Promise.all([roles.stop(), clock.stop()]);
      await Promise.all([wakes.stop(), sql.destroy()]);
    },
  });
  return under();
}
