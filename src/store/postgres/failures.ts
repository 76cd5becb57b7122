import { messageOf } from "../../errors.js";

/** PostgreSQL's SQLSTATE, or the system's name for the error. */
export function codeOf(error: unknown): string {
  return typeof error === "object" && error !== null && "code" in error ? String(error.code) : "";
}

/** A deadlock or a serialization failure: the transaction left nothing behind, and may well succeed next time. */
export const isConflict = (error: unknown): boolean => ["40P01", "40001"].includes(codeOf(error));

/** The server is out of reach, full, starting, stopping, or a standby that is yet to be promoted. */
export function isOutage(error: unknown): boolean {
  const passing = /^(08...|53300|57P0[123]|25006|25P03|ECONN.*|E(HOST|NET).*|ETIMEDOUT|EPIPE|ENOTFOUND|EAI_AGAIN)$/;
  // The driver's own errors have no code.
  return passing.test(codeOf(error)) || /Connection terminated|timeout e|not queryable/.test(messageOf(error));
}

/** When every address of a name refuses, Node's error has a code and no message. */
export const causeOf = (error: unknown): string => messageOf(error) || codeOf(error);
