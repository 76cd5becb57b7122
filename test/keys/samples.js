import { id, Transaction, TypedDataEncoder, Wallet } from "ethers";

export const walletOf = (name) => new Wallet(id(name));

const domain = { name: "Sample", version: "1", chainId: 31337n, verifyingContract: `0x${"12".repeat(20)}` };
const types = {
  Results: [{ name: "results", type: "Result[]" }],
  Result: [
    { name: "requestId", type: "bytes32" },
    { name: "outcome", type: "uint8" },
  ],
};

export function signable(seed = "request") {
  const message = { results: [{ requestId: id(seed), outcome: 1 }] };
  return { digest: TypedDataEncoder.hash(domain, types, message), typedData: () => ({ domain, types, message }) };
}

const shared = { chainId: 31337, nonce: 0, gasLimit: 100_000, to: `0x${"34".repeat(20)}`, data: "0x1234", value: 5 };

export const TRANSACTIONS = [
  ["an EIP-1559 transaction", Transaction.from({ ...shared, type: 2, maxFeePerGas: 9, maxPriorityFeePerGas: 0 })],
  ["a legacy transaction", Transaction.from({ ...shared, type: 0, gasPrice: 7 })],
  ["a deployment", Transaction.from({ ...shared, to: null, type: 2, maxFeePerGas: 9, maxPriorityFeePerGas: 1 })],
];
