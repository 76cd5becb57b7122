import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { N, toBeArray } from "ethers";
import { awsKmsKey } from "#src/keys/aws-kms.js";
import { parseDer } from "#src/keys/remote-signature.js";
import { tempFolder } from "../support/files.js";
import { startServer } from "../support/server.js";
import { signable, TRANSACTIONS, walletOf } from "./samples.js";

const wallet = walletOf("kms");
const SECP256K1_KEY_INFO = "3056301006072a8648ce3d020106052b8104000a034200";
const credentials = { accessKeyId: "AKIDTEST", secretAccessKey: "test" };
let server;
let kms;

function der(...integers) {
  const tagged = (tag, bytes) => [tag, bytes.length, ...bytes];
  const signed = (bytes) => (bytes[0] > 127 ? [0, ...bytes] : bytes);
  const members = integers.flatMap((integer) => tagged(2, signed(toBeArray(integer))));
  return Buffer.from(tagged(0x30, members));
}

const ACTIONS = {
  "TrentService.GetPublicKey": () => ({
    KeySpec: kms.spec,
    KeyUsage: "SIGN_VERIFY",
    PublicKey: Buffer.from(SECP256K1_KEY_INFO + wallet.signingKey.publicKey.slice(2), "hex").toString("base64"),
  }),
  "TrentService.Sign"({ Message, MessageType, SigningAlgorithm }) {
    if (MessageType !== "DIGEST" || SigningAlgorithm !== "ECDSA_SHA_256") throw new Error("not a digest");
    const { r, s } = kms.wallet.signingKey.sign(`0x${Buffer.from(Message, "base64").toString("hex")}`);
    return { Signature: der(BigInt(r), kms.highS ? N - BigInt(s) : BigInt(s)).toString("base64") };
  },
};

beforeEach(async () => {
  kms = { wallet, spec: "ECC_SECG_P256K1" };
  server = await startServer(({ headers, body }) => ({
    headers: { "content-type": "application/x-amz-json-1.1" },
    ...(kms.error ? { status: 400, json: kms.error } : { json: ACTIONS[headers["x-amz-target"]](JSON.parse(body)) }),
  }));
});
afterEach(() => server.stop());

const load = () =>
  awsKmsKey("alias/oracle", { endpoint: server.url, region: "eu-west-1", credentials, defaultsMode: "standard" });

test.each([false, true])("gives a low s and the right v, when KMS gives a high s: %s", async (highS) => {
  kms.highS = highS;
  const key = await load();
  const endings = new Set();
  for (const message of ["a", "b", "c", "d", "e", "f"].map(signable)) {
    const signature = await key.sign(message);
    expect(signature).toBe(wallet.signingKey.sign(message.digest).serialized);
    endings.add(signature.slice(-2));
  }
  expect(endings).toEqual(new Set(["1b", "1c"]));
});

test.each(TRANSACTIONS)("signs %s", async (_name, transaction) => {
  expect(await (await load()).signTransaction(transaction)).toBe(await wallet.signTransaction(transaction.clone()));
});

test("refuses a signature by another key", async () => {
  kms.wallet = walletOf("other");
  await expect((await load()).sign(signable())).rejects.toThrow("is not that of");
});

test("names the kind of key to create", async () => {
  kms.spec = "ECC_NIST_P256";
  await expect(load()).rejects.toThrow("Create one that is ECC_SECG_P256K1");
});

test("passes on why KMS refuses", async () => {
  const key = await load();
  kms.error = { __type: "DisabledException", message: "the key is disabled" };
  await expect(key.sign(signable())).rejects.toThrow("alias/oracle: DisabledException: the key is disabled");
});

test("takes the region from the ARN, and the endpoint and credentials from the SDK's variables", async () => {
  const arn = "arn:aws:kms:ap-south-1:111122223333:alias/oracle";
  const script = `import { loadKeys } from "#src/keys/load.js";
    console.log((await loadKeys({ privateKey: "aws-kms:${arn}" })).signer.address);`;
  const env = {
    HOME: tempFolder(),
    AWS_ENDPOINT_URL_KMS: server.url,
    AWS_ACCESS_KEY_ID: credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
    AWS_EC2_METADATA_DISABLED: "true",
  };
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], { env });
  expect(stdout.trim()).toBe(wallet.address.toLowerCase());
  expect(server.calls[0].headers.authorization).toMatch(/Credential=AKIDTEST\/\d+\/ap-south-1\/kms\//);
  expect(JSON.parse(server.calls[0].body)).toEqual({ KeyId: arn });
});

test("reads DER integers that are short or padded, and nothing that is cut or extended", () => {
  const bytes = der(5n, N - 1n);
  expect(parseDer(bytes)).toEqual({ r: 5n, s: N - 1n });
  const damaged = [bytes.subarray(0, -1), Buffer.concat([bytes, Buffer.of(0)]), der(5n), der(1n, 2n, 3n), Buffer.of()];
  expect(damaged.map(parseDer)).toEqual(damaged.map(() => undefined));
});
