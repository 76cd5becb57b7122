import { AbiCoder, JsonRpcApiProvider, keccak256, makeError, Network } from "ethers";
import { type Caller, RpcError } from "./types.js";

/** Lets ethers read and send through our JSON-RPC, with its time-outs and failover, and no URL in any error. */
export class RpcProvider extends JsonRpcApiProvider {
  readonly #rpc: Caller;

  constructor(rpc: Caller, chainId: number) {
    // A network that ethers knows may bring a gas station, which is a host that the user never named.
    const network = new Network("unknown", chainId);
    super(network, { staticNetwork: network, cacheTimeout: -1 });
    this.#rpc = rpc;
  }

  override async send(method: string, params: unknown[]): Promise<unknown> {
    try {
      return await this.#rpc.call(method, params);
    } catch (error) {
      if (!(error instanceof RpcError)) throw error;
      if (error.kind === "revert") throw AbiCoder.getBuiltinCallException("call", {}, error.data ?? "0x");
      if (error.kind === "insufficient-funds") throw makeError(error.message, "INSUFFICIENT_FUNDS");
      if (method !== "eth_sendRawTransaction") throw error;
      const hash = keccak256(params[0] as string);
      if (error.kind === "already-known") return hash;
      if (error.kind === "outage")
        error.message += `\nThe transaction ${hash} may be out. Look it up before you try again.`;
      throw error;
    }
  }

  _send(): never {
    throw new Error("Calls are never batched.");
  }
}
