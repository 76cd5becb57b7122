import { sql } from "kysely";
import type { Migration } from "../migrate.js";

export const up: Migration["up"] = async (db, dialect) => {
  const id = dialect === "sqlite" ? "integer primary key autoincrement" : "bigserial primary key";
  const statements = [
    `create table configs (
      id ${id},
      hash text not null unique,
      organization text not null,
      validator text not null,
      title text not null,
      "createdBy" text not null,
      "createdMs" bigint not null,
      canonical text not null,
      source text not null
    )`,
    `create index configs_by_organization on configs (organization, id)`,
    `create table secrets (
      lane text not null,
      name text not null,
      hosts text not null,
      "keyId" text not null,
      "updatedBy" text not null,
      "updatedMs" bigint not null,
      sealed text not null,
      primary key (lane, name)
    )`,
    `create index secrets_by_key on secrets ("keyId")`,
    `create table nonces (nonce text primary key, "expiresMs" bigint not null)`,
    `create index nonces_by_expiry on nonces ("expiresMs")`,
    `create table tokens (
      id text primary key,
      hash text not null unique,
      address text not null,
      organization text,
      name text not null,
      "createdMs" bigint not null,
      "expiresMs" bigint
    )`,
    `create index tokens_by_organization on tokens (organization)`,
    `create index tokens_by_expiry on tokens ("expiresMs")`,
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
};
