import { contentHash, type ContentHashKind } from "../../src/sdk/content-hash.js";
import { error, VerdictError } from "../../src/sdk/index.js";
import { download } from "./download.js";
import type { Context } from "./options.js";

const MAX_FILE_BYTES = 2_000_000;
const TIMEOUT_MS = 15_000;

export interface ContentName {
  kind: ContentHashKind;
  hash: string;
}

const URL_FORMS: [ContentHashKind, RegExp][] = [
  ["ipfs", /^dweb:\/ipfs\/(Qm[1-9A-HJ-NP-Za-km-z]{44})$/],
  ["bzzr1", /^bzz-raw:\/\/([0-9a-f]{64})$/],
  ["bzzr0", /^bzzr:\/\/([0-9a-f]{64})$/],
];

/** The hashes in a source's `urls`. The URLs themselves are never called, since a claimer may have written them. */
export function namesIn(urls: unknown): ContentName[] {
  const given = Array.isArray(urls) ? urls.filter((url) => typeof url === "string") : [];
  return URL_FORMS.flatMap(([kind, form]) => {
    const hash = given.map((url) => form.exec(url)?.[1]).find(Boolean);
    return hash ? [{ kind, hash: kind === "ipfs" ? hash : `0x${hash}` }] : [];
  });
}

/** A file by any of its names, checked against that name. A gateway that lacks it today proves nothing: an `error`. */
export async function fetchContent(context: Context, names: ContentName[]): Promise<Uint8Array> {
  const problems: { problem: string; retry: boolean }[] = [];
  for (const { kind, hash } of names) {
    for (const gateway of kind === "ipfs" ? context.settings.ipfsGateway : context.settings.swarmGateway) {
      const got = await download(context, gateway + hash.replace(/^0x/, ""), MAX_FILE_BYTES, TIMEOUT_MS);
      if ("body" in got && contentHash(kind, got.body) === hash) return got.body;
      problems.push("body" in got ? { problem: "it sent another file", retry: true } : got);
    }
  }
  const [name] = names;
  const why = problems[0]?.problem ?? `ORACLE_${name?.kind === "ipfs" ? "IPFS" : "SWARM"}_GATEWAY names none`;
  const retry = problems.some((problem) => problem.retry);
  throw new VerdictError(error(`no gateway gave ${name?.kind} ${name?.hash}: ${why}`, {}, { retry }));
}
