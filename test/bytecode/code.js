import { ContractFactory, getBytes, toBeHex } from "ethers";

export const bytes = (hex) => getBytes(`0x${hex.replace(/^0x|\s/g, "")}`);
export const word = (value) => toBeHex(value, 32);

export const RETURNS_42 = "0x602a60005260206000f3";

/** A solc 0.8.20 trailer whose IPFS hash starts with these bytes. */
export const trailer = (start = "") => `a2646970667358221220${start.padEnd(64, "0")}64736f6c63430008140033`;

/** Deploys exactly this code, and gives its address in lower case. */
export async function deployCode(chain, code, from) {
  const size = toBeHex(bytes(code).length, 2).slice(2);
  const creation = bytes(`61${size} 80 600c 6000 39 6000 f3 ${code.replace(/^0x/, "")}`);
  const transaction = await new ContractFactory([], creation).getDeployTransaction();
  const receipt = await chain.mined((from ?? (await chain.wallet())).sendTransaction(transaction));
  return receipt.contractAddress.toLowerCase();
}
