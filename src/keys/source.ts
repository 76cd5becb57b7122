import { UsageError } from "../errors.js";

/** Where a key is. */
export type KeySource =
  | { kind: "hex"; hex: string }
  | { kind: "file"; path: string }
  | { kind: "web3signer"; url: string; address: string | undefined }
  | { kind: "aws-kms"; keyId: string };

/** An error never quotes the text, which may be a key. */
export function parseKeySource(text: string): KeySource {
  if (/^(0x)?[0-9a-f]+$/i.test(text)) return { kind: "hex", hex: text };
  const [, kind = "", place = ""] = /^(file|web3signer|aws-kms):\s*(.+)$/.exec(text) ?? [];
  // What follows the prefix is shown in errors.
  if (/^(0x)?[0-9a-f]{64}$/i.test(place)) throw new UsageError(`A key in hex takes no prefix. Remove "${kind}:".`);
  if (kind === "file") return { kind, path: place };
  if (kind === "aws-kms") return { kind, keyId: place };
  if (kind === "web3signer") {
    const [, url = "", address] = /^(https?:\/\/[^#]+)(?:#(0x[0-9a-f]{40}))?$/i.exec(place) ?? [];
    if (URL.canParse(url)) return { kind, url, address: address?.toLowerCase() };
    throw new UsageError("Write web3signer:https://HOST:PORT, followed by #ADDRESS where it holds several keys.");
  }
  throw new UsageError("A key must be 64 hex digits, file:PATH, web3signer:URL or aws-kms:KEY_ID.");
}
