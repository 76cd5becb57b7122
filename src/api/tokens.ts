import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import type { Request } from "express";
import type { Database } from "../store/database.js";
import { findToken, saveToken, type TokenRow } from "../store/tokens.js";
import { Refusal } from "./problem.js";

/** A token is 256 random bits, so a quick hash is enough. */
const hashOf = (token: string) => createHash("sha256").update(token).digest("hex");
const bearerOf = ({ headers }: Request) => /^bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];

export const newId = (): string => randomBytes(8).toString("hex");

export async function issueToken(db: Database, given: Omit<TokenRow, "id" | "hash" | "createdMs">) {
  // The prefix lets a scanner find one that has leaked.
  const token = `${given.organization === null ? "vos" : "vot"}_${randomBytes(32).toString("hex")}`;
  const row = { ...given, id: newId(), hash: hashOf(token), createdMs: Date.now() };
  await saveToken(db, row);
  return { token, row };
}

export async function identify(db: Database, request: Request): Promise<TokenRow> {
  const token = bearerOf(request);
  if (token === undefined) {
    throw new Refusal(401, "Sign in at /v1/session, and send that token or an API token as `Authorization: Bearer …`.");
  }
  const found = await findToken(db, hashOf(token));
  if (found) return found;
  throw new Refusal(
    401,
    "This token has expired, was revoked, or is another node's. Sign in again, or make a new one.",
  );
}

export function requireOperator(operatorToken: string | undefined, request: Request): void {
  if (operatorToken === undefined) return;
  if (timingSafeEqual(Buffer.from(hashOf(bearerOf(request) ?? "")), Buffer.from(hashOf(operatorToken)))) return;
  throw new Refusal(401, "This is the operator's. Send ORACLE_OPERATOR_TOKEN as `Authorization: Bearer …`.");
}
