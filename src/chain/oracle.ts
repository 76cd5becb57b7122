import { Interface } from "ethers";
import { validatorOracleAbi } from "../generated/abis.js";
import type { Pulse } from "./kind.js";
import { callAt } from "./reads.js";
import { RpcError, type Rpc } from "./types.js";
import { addressOf, numberAt, wordAt } from "./words.js";

export const oracleInterface = new Interface(validatorOracleAbi);

export interface Signers {
  /** In lower case. */
  addresses: string[];
  threshold: number;
}

/** The oracle contract, with what never changes in it. */
export interface Oracle {
  address: string;
  chainId: number;
  manager: string;
  callbackGas: number;
  deployedAt: number;
  /** Calls a view, and gives its raw reply. */
  read(name: string, args?: unknown[], block?: number | "latest"): Promise<string>;
  signers(): Promise<Signers>;
  pulse: Pulse;
}

export async function connectOracle(rpc: Rpc, chainId: number, address: string): Promise<Oracle> {
  const read: Oracle["read"] = async (name, args = [], block = "latest") => {
    const reply = await callAt(rpc, { to: address, data: oracleInterface.encodeFunctionData(name, args) }, block);
    if (reply === "0x") throw new RpcError("lag", `the provider knows no contract at ${address} in block ${block}`);
    return reply;
  };
  const [manager, callbackGas, deployedAt] = await Promise.all([
    read("MANAGER"),
    read("CALLBACK_GAS"),
    read("DEPLOYED_AT"),
  ]);
  return {
    address,
    chainId,
    manager: addressOf(manager),
    callbackGas: numberAt(callbackGas, 0),
    deployedAt: numberAt(deployedAt, 0),
    read,
    async signers() {
      const reply = oracleInterface.decodeFunctionResult("getSigners", await read("getSigners"));
      const [addresses, threshold] = reply as unknown as [string[], bigint];
      return { addresses: Array.from(addresses, (signer) => signer.toLowerCase()), threshold: Number(threshold) };
    },
    async pulse() {
      const counters = await read("getCounters");
      return { fingerprint: wordAt(counters, 0) + wordAt(counters, 1), time: numberAt(counters, 2) };
    },
  };
}
