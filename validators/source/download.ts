import { HttpError } from "../../src/sdk/index.js";
import type { Context } from "./options.js";

export type Download = { body: Uint8Array } | { problem: string; retry: boolean };

/** Gets a file from one of the operator's URLs. A problem never quotes the URL, which may hold a key. */
export async function download({ http }: Context, url: string, maxBytes: number, timeoutMs: number): Promise<Download> {
  try {
    const { status, body } = await http({ url, maxBytes, timeoutMs });
    return status === 200 ? { body } : { problem: `it answered ${status}`, retry: true };
  } catch (thrown) {
    if (!(thrown instanceof HttpError)) throw thrown;
    if (thrown.kind === "too-large") return { problem: `it sent more than ${maxBytes} bytes`, retry: false };
    if (thrown.kind !== "refused") return { problem: `it gave no answer (${thrown.kind})`, retry: true };
    return { problem: "it may not be called (see ORACLE_ALLOW_HOSTS) or redirects elsewhere", retry: false };
  }
}
