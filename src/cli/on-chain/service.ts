import { flawsOfInput } from "../../configs/declarations.js";
import { UsageError } from "../../errors.js";
import { isRecord } from "../../json.js";
import { poll } from "../../sdk/client/polling.js";
import type { InputDeclaration } from "../../sdk/validator.js";

const REPLY_TIMEOUT_MS = 10_000;
/** How long a service may take to see what has just been mined. */
const CATCH_UP_MS = 5000;
const MAX_REPLY_BYTES = 1024 * 1024;

async function readJson(reply: Response): Promise<unknown> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (reply.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > MAX_REPLY_BYTES) throw new Error("The reply is too large.");
    chunks.push(chunk);
  }
  return JSON.parse(Buffer.concat(chunks).toString());
}

/** Undefined for a 404. An error shows only the host, since the rest of the URL may hold a password. */
async function get(service: string, path: string): Promise<Record<string, unknown> | undefined> {
  const url = new URL(service);
  url.pathname = `${url.pathname.replace(/(\/v1)?\/*$/, "")}/v1/${path}`;
  const reply = await fetch(url, { signal: AbortSignal.timeout(REPLY_TIMEOUT_MS) }).catch(() => undefined);
  if (!reply) throw new Error(`The service at ${url.host} does not answer. Check --url.`);
  const body = await readJson(reply).catch(() => undefined);
  if (reply.status === 404) return undefined;
  if (reply.ok && isRecord(body)) return body;
  throw new Error(
    `The service at ${url.host} gave no usable answer (HTTP ${reply.status}). Check --url, or try later.`,
  );
}

const isDeclaration = (value: unknown): value is InputDeclaration =>
  isRecord(value) && typeof value.name === "string" && typeof value.type === "string";

/** The input that an instance's config declares, and that config's hash where the service gives it. */
export async function fetchInput(service: string, validationId: bigint) {
  const instance = await poll(() => get(service, `instances/${validationId}`), { timeoutMs: CATCH_UP_MS });
  if (!instance) throw new UsageError(`The service does not know instance ${validationId}. Check --url and the id.`);
  const { input, configHash } = instance;
  if (!Array.isArray(input) || !input.every(isDeclaration) || flawsOfInput(input).length > 0) {
    throw new UsageError(
      `The service has no config for instance ${validationId}. Ask the organization to register it.`,
    );
  }
  return { input, configHash: typeof configHash === "string" ? configHash : undefined };
}

/** Why a request ended as it did. The outcome is the chain's to tell, so a service that is silent spoils nothing. */
export async function fetchReason(service: string, requestId: string): Promise<string | undefined> {
  const judged = async () => {
    const request = await get(service, `requests/${requestId}`);
    return request?.outcome ? request : undefined;
  };
  const request = await poll(judged, { timeoutMs: CATCH_UP_MS }).catch(() => undefined);
  return typeof request?.reason === "string" ? request.reason : undefined;
}
