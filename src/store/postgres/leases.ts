// Who holds which role. Only the database's clock is asked, so the replicas' clocks do not matter here.
import { sql as raw } from "kysely";
import type { Sql } from "../database.js";
import { SILENT_MS } from "./pool.js";
import { APPLICATION_NAME } from "./url.js";

/** One tenure of a role. A process that gets a role again has a new token. */
export interface Lease {
  role: string;
  token: string;
}

const LEASE_MS = 12_000;

const interval = (ms: number) => raw`make_interval(secs => ${ms / 1000})`;

/**
 * Whether a lease stands. If so, it cannot be taken away before this transaction ends, though it can be renewed: the
 * lock keeps the row from being deleted, and not from being updated.
 */
export const fence = ({ role, token }: Lease) =>
  raw<boolean>`exists (select from leases where role = ${role} and token = ${token} for key share)`;

const tokensOf = ({ rows }: { rows: Lease[] }) => rows.map(({ token }) => token);

/** Takes those of the leases whose role is free, and gives their tokens. */
export async function takeLeases(sql: Sql, leases: Lease[]): Promise<string[]> {
  if (leases.length === 0) return [];
  const [roles, tokens] = [leases.map(({ role }) => role), leases.map(({ token }) => token)];
  return raw<Lease>`
    insert into leases
    select role, token, now() + ${interval(LEASE_MS)}
    from unnest(${roles}::text[], ${tokens}::text[]) as wanted (role, token) order by role
    on conflict do nothing returning token`
    .execute(sql)
    .then(tokensOf);
}

/** Renews those of the leases that still stand, and gives their tokens. One that is gone never comes back. */
export function renewLeases(sql: Sql, tokens: string[]): Promise<string[]> {
  return raw<Lease>`
    update leases set "endsAt" = now() + ${interval(LEASE_MS)} where token = any(${tokens}) returning token`
    .execute(sql)
    .then(tokensOf);
}

export async function giveUpLease(sql: Sql, token: string): Promise<void> {
  await raw`delete from leases where token = ${token}`.execute(sql);
}

/**
 * Frees the roles whose lease has run out, each once its holder's last transaction has ended. The server ends one whose
 * process is silent between statements. One that was paused halfway through sending or reading a statement is ended here.
 */
export async function clearLeases(sql: Sql): Promise<void> {
  await raw`
    select pg_terminate_backend(pid) from pg_stat_activity
    where datname = current_database() and usename = current_user and application_name = ${APPLICATION_NAME}
      and wait_event_type = 'Client' and xact_start is not null
      and state_change < now() - ${interval(SILENT_MS + 1000)}`.execute(sql);
  await raw`
    delete from leases where role in (select role from leases where "endsAt" < now() for update skip locked)`.execute(
    sql,
  );
}
