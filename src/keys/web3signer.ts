import { toQuantity, Transaction, TypedDataEncoder } from "ethers";
import { decodeAddress, decodeBytes, decodeList } from "../chain/decode.js";
import { createProvider } from "../chain/provider.js";
import { messageOf, UsageError } from "../errors.js";
import type { Key } from "./key.js";
import { REMOTE_TIMEOUT_MS, verifiedSignature } from "./remote-signature.js";

/** A key behind the JSON-RPC of Web3Signer's eth1 mode. Without an address, the only key that it holds. */
export async function web3SignerKey(url: string, wanted?: string): Promise<Key> {
  const server = createProvider(url, { timeoutMs: REMOTE_TIMEOUT_MS });
  const name = `Web3Signer at ${server.host}`;

  // Not an `RpcError`, which a caller would take for the chain's answer.
  const ask = <Result>(method: string, params: unknown[], decode: (result: unknown) => Result) =>
    server.call(method, params, decode).catch((error: unknown) => {
      throw new Error(`Web3Signer failed: ${messageOf(error)}`);
    });

  const held = await ask("eth_accounts", [], (result) => decodeList(result).map(decodeAddress));
  const address = wanted ?? (held.length === 1 ? held[0] : undefined);
  if (address === undefined || !held.includes(address)) {
    if (held.length === 0) throw new UsageError(`${name} holds no key. Load one, and run it in eth1 mode.`);
    throw new UsageError(`${name} holds ${held.slice(0, 10).join(", ")}. End its URL with # and one of these.`);
  }

  return {
    address,
    async sign(signable) {
      const { domain, types, message } = signable.typedData();
      // Its manual shows an object here, but the server takes only JSON in a string.
      const payload = JSON.stringify(TypedDataEncoder.getPayload(domain, types, message));
      const given = await ask("eth_signTypedData", [address, payload], decodeBytes);
      const word = (at: number) => BigInt(`0x${given.slice(at, at + 64)}`);
      const signature =
        given.length === 132 && verifiedSignature({ r: word(2), s: word(66) }, signable.digest, address);
      if (!signature) throw new Error(`${name} gave a signature that is not that of ${address} over this message.`);
      return signature;
    },
    async signTransaction(fields) {
      const transaction = Transaction.from(fields);
      const request = { from: address, ...fieldsOf(transaction) };
      const given = await ask("eth_signTransaction", [request], (result) => Transaction.from(decodeBytes(result)));
      if (given.chainId !== transaction.chainId) {
        throw new Error(`${name} signs for chain ${given.chainId}. Start it with --chain-id=${transaction.chainId}.`);
      }
      // Only the signature is taken from its reply, so it cannot change what is sent.
      const pair = { r: BigInt(given.signature?.r ?? 0), s: BigInt(given.signature?._s ?? 0) };
      const signature = verifiedSignature(pair, transaction.unsignedHash, address);
      if (!signature) throw new Error(`${name} gave a signature that is not that of ${address} over this transaction.`);
      const signed = transaction.clone();
      signed.signature = signature;
      return signed.serialized;
    },
  };
}

function fieldsOf(transaction: Transaction) {
  const { to, data, nonce, value, gasLimit, gasPrice, maxFeePerGas, maxPriorityFeePerGas } = transaction;
  // It takes the transaction's type from which fees are given.
  const fees = transaction.inferType() === 2 ? { maxFeePerGas, maxPriorityFeePerGas } : { gasPrice };
  const numbers = Object.entries<bigint | number | null | undefined>({ nonce, value, gas: gasLimit, ...fees });
  return { ...(to && { to }), data, ...Object.fromEntries(numbers.map(([field, n]) => [field, toQuantity(n ?? 0)])) };
}
