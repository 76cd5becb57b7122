import { hexlify, id, Transaction, Wallet } from "ethers";
import { localKey } from "#src/keys/local.js";

const wallet = new Wallet(id("a sender"));
const accessList = [{ address: wallet.address, storageKeys: [id("a slot")] }];
const PRICES = {
  legacy: { type: 0, gasPrice: 7n },
  "access-list": { type: 1, gasPrice: 7n, accessList },
  "dynamic-fee": { type: 2, maxFeePerGas: 10n ** 11n, maxPriorityFeePerGas: 0n },
  untyped: { gasPrice: 7n },
};
/** Around each length at which RLP changes its form, for the data and for the whole. */
const LENGTHS = [0, 1, 55, 56, 150, 220, 255, 256, 65_450, 65_535, 65_536];

test.each(Object.keys(PRICES))("a %s transaction has the bytes that ethers gives, at any length", async (kind) => {
  const key = localKey(wallet.privateKey);
  for (const [nonce, length] of LENGTHS.entries()) {
    const data = hexlify(Uint8Array.from({ length }, (_, at) => at * 7));
    const fields = { chainId: 84_532, nonce, to: wallet.address, value: nonce, gasLimit: 9_000_000, data };
    const transaction = Transaction.from({ ...fields, ...PRICES[kind] });
    expect(await key.signTransaction(transaction)).toBe(await wallet.signTransaction(transaction.clone()));
  }
});
