import { randomUUID } from "node:crypto";
import { messageOf } from "../../errors.js";
import type { Log } from "../../log.js";
import { type Running, startLoop } from "../../loop.js";
import { causeOf } from "./failures.js";
import { clearLeases, giveUpLease, type Lease, renewLeases, takeLeases } from "./leases.js";
import { openPool } from "./pool.js";
import type { Server } from "./url.js";
import type { Wakes } from "./wakes.js";

export interface Roles extends Running {
  hold(role: string, start: (lease: Lease) => Running): Running;
}

interface Candidate extends Lease {
  start: (lease: Lease) => Running;
  running?: Running;
  /** Set while the work of a tenure winds down, and for good once the role is no longer wanted. */
  ending?: Promise<void>;
}

const RENEW_EVERY_MS = 1000;

/** Keeps this process's leases, on a connection of its own so that a busy pool cannot cost it a role. */
export function startRoles(server: Server, wakes: Wakes, log: Log): Roles {
  const sql = openPool(server, { connections: 1, statementMs: 3000 });
  const candidates = new Set<Candidate>();
  let failing = false;

  /** Should giving up fail, the lease runs out by itself. */
  async function endTenure(candidate: Candidate): Promise<void> {
    const { role, token, running } = candidate;
    await running
      ?.stop()
      .catch((error: unknown) => log.warn({ role, error: messageOf(error) }, "did not stop cleanly"));
    [candidate.running, candidate.token] = [undefined, randomUUID()];
    await giveUpLease(sql, token).catch(() => {});
    wakes.wake("roles");
  }

  function lose(candidate: Candidate): void {
    log.warn({ role: candidate.role }, "lost a role");
    const ending: Promise<void> = endTenure(candidate).then(() => {
      if (candidate.ending === ending) candidate.ending = undefined;
      loop.wake();
    });
    candidate.ending = ending;
  }

  async function keep(): Promise<void> {
    // A lease may have been taken by a statement whose answer never came, so every token is tried.
    const tokens = [...candidates].map(({ token }) => token);
    const held = new Set(await renewLeases(sql, tokens));
    await clearLeases(sql);
    const wanted = [...candidates].filter(({ token, running, ending }) => !held.has(token) && !running && !ending);
    for (const token of await takeLeases(sql, wanted)) held.add(token);

    for (const candidate of [...candidates].filter(({ ending }) => !ending)) {
      const { role, token, running } = candidate;
      if (running && !held.has(token)) lose(candidate);
      if (running || !held.has(token)) continue;
      candidate.running = candidate.start({ role, token });
      log.info({ role }, "took a role");
    }
  }

  // No backoff: after an outage, a replica that is slow to renew would be taken for dead.
  const loop = startLoop("keeping roles", log, async () => {
    try {
      if (candidates.size > 0) await keep();
      failing = false;
    } catch (error) {
      if (!failing) log.warn({ error: causeOf(error) }, "keeping roles failed, and tries again");
      failing = true;
    }
    return RENEW_EVERY_MS;
  });
  wakes.onWake("roles", loop.wake);

  function resign(candidate: Candidate): Promise<void> {
    return (candidate.ending = Promise.resolve(candidate.ending).then(async () => {
      if (candidates.has(candidate)) await endTenure(candidate);
      candidates.delete(candidate);
    }));
  }

  return {
    hold(role, start) {
      const candidate = { role, token: randomUUID(), start };
      candidates.add(candidate);
      loop.wake();
      return { stop: () => resign(candidate) };
    },
    async stop() {
      await Promise.all([...candidates].map(resign));
      await loop.stop();
      await sql.destroy();
    },
  };
}
