import { createPublicKey } from "node:crypto";
import type { KMSClientConfig } from "@aws-sdk/client-kms";
import { messageOf, UsageError } from "../errors.js";
import { digestKey } from "./digest-key.js";
import type { Key } from "./key.js";
import { addressOf, bytesOf } from "./recover.js";
import { parseDer, REMOTE_TIMEOUT_MS, verifiedSignature } from "./remote-signature.js";

async function loadSdk() {
  try {
    return await import("@aws-sdk/client-kms");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new UsageError("A key in AWS KMS needs the AWS SDK. Run: npm install @aws-sdk/client-kms");
  }
}

/** A key in AWS KMS, by its id, alias or ARN. What `config` leaves open, the SDK finds in its usual places. */
export async function awsKmsKey(KeyId: string, config: KMSClientConfig = {}): Promise<Key> {
  const { KMS } = await loadSdk();
  const [, region] = /^arn:[^:]+:kms:([^:]+):/.exec(KeyId) ?? [];
  const kms = new KMS({ ...(region && { region }), ...config });
  const limit = () => ({ abortSignal: AbortSignal.timeout(REMOTE_TIMEOUT_MS) });
  const failed = (error: unknown) => {
    const cause = error instanceof Error ? `${error.name}: ` : "";
    throw new Error(`AWS KMS failed for the key ${KeyId}: ${cause}${messageOf(error)}`);
  };

  const { KeySpec, KeyUsage, PublicKey } = await kms.getPublicKey({ KeyId }, limit()).catch(failed);
  if (KeySpec !== "ECC_SECG_P256K1" || KeyUsage !== "SIGN_VERIFY" || PublicKey === undefined) {
    throw new UsageError(
      `The AWS KMS key ${KeyId} is ${KeySpec} for ${KeyUsage}. Create one that is ECC_SECG_P256K1 for SIGN_VERIFY.`,
    );
  }
  const point = createPublicKey({ key: Buffer.from(PublicKey), format: "der", type: "spki" }).export({ format: "jwk" });
  const coordinates = [point.x, point.y].map((coordinate = "") => Buffer.from(coordinate, "base64url"));
  const address = addressOf(Buffer.concat([Buffer.of(4), ...coordinates]));

  return digestKey(address, async (digest) => {
    // Given a digest, KMS signs it as it is, whichever hash the algorithm names.
    const { Signature } = await kms
      .sign({ KeyId, Message: bytesOf(digest), MessageType: "DIGEST", SigningAlgorithm: "ECDSA_SHA_256" }, limit())
      .catch(failed);
    const pair = Signature && parseDer(Signature);
    const signature = pair && verifiedSignature(pair, digest, address);
    if (!signature)
      throw new Error(`AWS KMS gave a signature that is not that of ${address}. Did the key's alias move?`);
    return signature;
  });
}
