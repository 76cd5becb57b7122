import { hexlify, id, keccak256, N, toBeHex, verifyTypedData, Wallet } from "ethers";
import fc from "fast-check";
import { keccak } from "#src/chain/keccak.js";
import { KeySigner } from "#src/keys/ethers-signer.js";
import { localKey } from "#src/keys/local.js";
import { recoverSigner } from "#src/keys/recover.js";
import { startChain } from "../support/chain.js";
import { signable, TRANSACTIONS, walletOf } from "./samples.js";

const wallet = walletOf("local");
const key = localKey(wallet.privateKey);
const seeded = { seed: 7, numRuns: 25 };

test("keccak agrees with ethers on both sides of a block's length", () => {
  const bytes = fc.uint8Array({ maxLength: 300, size: "max" });
  fc.assert(
    fc.property(bytes, (given) => keccak(given) === keccak256(hexlify(given))),
    seeded,
  );
});

test("a local key signs as ethers does, and its signer is recovered", () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const reference = new Wallet(id(`key ${seed}`));
      const message = signable(`${seed}`);
      const signature = await localKey(reference.privateKey).sign(message);
      expect(signature).toBe(reference.signingKey.sign(message.digest).serialized);
      expect(recoverSigner(message.digest, signature)).toBe(reference.address.toLowerCase());
    }),
    seeded,
  ));

test.each(TRANSACTIONS)("a local key signs %s as ethers does, and leaves it unsigned", async (_name, transaction) => {
  expect(await key.signTransaction(transaction)).toBe(await wallet.signTransaction(transaction.clone()));
  expect(transaction.signature).toBeNull();
});

test("no signer is recovered from what the contract would refuse", () => {
  const { digest } = signable();
  const { r, s, v, serialized } = wallet.signingKey.sign(digest);
  const mirrored = `${r}${toBeHex(N - BigInt(s), 32).slice(2)}${v === 27 ? "1c" : "1b"}`;
  const refused = [mirrored, `${serialized.slice(0, -2)}00`, serialized.slice(0, -2), `0x${"00".repeat(64)}1b`, "no"];
  expect(refused.map((signature) => recoverSigner(digest, signature))).toEqual(refused.map(() => undefined));
  expect(recoverSigner("0x12", serialized)).toBeUndefined();
});

test("ethers sends transactions and signs typed data with a key", async () => {
  const chain = await startChain();
  try {
    await chain.rpc("anvil_setBalance", key.address, toBeHex(10n ** 18n));
    const signer = new KeySigner(key).connect(chain.provider);
    const receipt = await chain.mined(signer.sendTransaction({ to: walletOf("other"), value: 1 }));
    expect(receipt).toMatchObject({ from: wallet.address, to: walletOf("other").address });

    const { domain, types, message } = signable().typedData();
    const signature = await signer.signTypedData(domain, types, message);
    expect(verifyTypedData(domain, types, message, signature)).toBe(wallet.address);
    await expect(signer.signTransaction({ from: walletOf("other").address })).rejects.toThrow("is not from");
  } finally {
    await chain.stop();
  }
});
