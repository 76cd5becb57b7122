import { Interface } from "ethers";
import { validatorOracleAbi } from "../generated/abis.js";
import type { BlockHeader } from "../sdk/chain-reader.js";
import type { Pulse } from "./kind.js";
import { readState } from "./pinned.js";
import { callAt } from "./reads.js";
import { RpcError, type Rpc } from "./types.js";
import { addressOf, numberAt } from "./words.js";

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
  read(name: string, args?: unknown[], block?: BlockHeader): Promise<string>;
  signers(): Promise<Signers>;
  pulse: Pulse;
}

/** A call at exactly this block, or else at the latest. */
export function callIn(rpc: Rpc, call: { to: string; data: string }, block: BlockHeader | undefined): Promise<string> {
  return block ? readState(rpc, block, (provider, tag) => callAt(provider, call, tag)) : callAt(rpc, call, "latest");
}

export async function connectOracle(rpc: Rpc, chainId: number, address: string): Promise<Oracle> {
  const read: Oracle["read"] = async (name, args = [], block) => {
    const reply = await callIn(rpc, { to: address, data: oracleInterface.encodeFunctionData(name, args) }, block);
    if (reply === "0x") throw new RpcError("lag", `the provider knows no contract at ${address}`);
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
      return {
        requests: { [address]: numberAt(counters, 0) },
        bindings: numberAt(counters, 1),
        time: numberAt(counters, 2),
      };
    },
  };
}
