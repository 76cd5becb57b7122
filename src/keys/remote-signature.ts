import { CURVE_ORDER, recoverSigner } from "./recover.js";

/** How long a remote signer may take over one call. */
export const REMOTE_TIMEOUT_MS = 10_000;

export interface Pair {
  r: bigint;
  s: bigint;
}

/** The 65 bytes that the chain takes, with a low s and the v that fits. Undefined unless `address` signed `digest`. */
export function verifiedSignature({ r, s }: Pair, digest: string, address: string): string | undefined {
  const words = [r, s > CURVE_ORDER / 2n ? CURVE_ORDER - s : s].map((word) => word.toString(16).padStart(64, "0"));
  return ["1b", "1c"]
    .map((v) => `0x${words.join("")}${v}`)
    .find((signature) => recoverSigner(digest, signature) === address);
}

const SEQUENCE = 0x30;
const INTEGER = 0x02;

/** Reads an ECDSA signature in DER. On a 256-bit curve every length fits one byte. */
export function parseDer(der: Uint8Array): Pair | undefined {
  if (der[0] !== SEQUENCE || der[1] !== der.length - 2) return undefined;
  let at = 2;
  function integer(): bigint | undefined {
    const [tag, length = 0] = der.subarray(at, at + 2);
    const digits = Buffer.from(der.subarray(at + 2, (at += 2 + length))).toString("hex");
    return tag === INTEGER && digits !== "" ? BigInt(`0x${digits}`) : undefined;
  }
  const [r, s] = [integer(), integer()];
  return r !== undefined && s !== undefined && at === der.length ? { r, s } : undefined;
}
