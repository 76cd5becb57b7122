import { decodeNumber } from "../chain/decode.js";
import { keccak } from "../chain/keccak.js";
import { getReceipt } from "../chain/reads.js";
import { type Receipt, type Rpc, RpcError } from "../chain/types.js";
import type { Key } from "../keys/key.js";
import type { Attempt, InFlight } from "../store/batches.js";
import type { Fees } from "./fees.js";

export interface Call {
  recipient: string;
  data: string;
  gas: number;
}

export const lastOf = ({ attempts }: InFlight): Attempt => attempts.at(-1) as Attempt;
export const feesOf = ({ tip, cap }: Attempt): Fees => ({ tip: BigInt(tip), cap: BigInt(cap) });

export async function signCall(
  key: Key,
  { chainId, dynamicFees }: { chainId: number; dynamicFees: boolean },
  { recipient: to, data, gas: gasLimit }: Call,
  nonce: number,
  { tip, cap }: Fees,
): Promise<Omit<Attempt, "batchId" | "attempt">> {
  const price = dynamicFees ? { type: 2, maxFeePerGas: cap, maxPriorityFeePerGas: tip } : { type: 0, gasPrice: cap };
  const raw = await key.signTransaction({ chainId, to, data, gasLimit, nonce, ...price });
  return { hash: keccak(Buffer.from(raw.slice(2), "hex")), raw, tip: `${tip}`, cap: `${cap}` };
}

/** Gives the provider's refusal, if any. After an outage nothing is known, and the same bytes are sent again. */
export async function broadcast(rpc: Rpc, { raw }: Attempt): Promise<RpcError | undefined> {
  try {
    await rpc.call("eth_sendRawTransaction", [raw]);
    return undefined;
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
    return error.kind === "already-known" ? undefined : error;
  }
}

/** Any attempt may be the one that was mined. A provider that cannot give receipts knows of none. */
export async function findReceipt(rpc: Rpc, { attempts }: InFlight): Promise<Receipt | null> {
  for (const { hash } of attempts.toReversed()) {
    const receipt = await getReceipt(rpc, hash).catch((error: unknown) => {
      if (!(error instanceof RpcError)) throw error;
    });
    if (receipt) return receipt;
  }
  return null;
}

/**
 * The gas limit for a call: never less than was computed, since an estimate may starve a callback or come from a
 * provider that lags. Undefined when the call reverts.
 */
export async function estimateLimit(
  rpc: Rpc,
  from: string,
  { recipient: to, data, gas }: Call,
): Promise<number | undefined> {
  try {
    return Math.max(gas, Math.ceil((await rpc.call("eth_estimateGas", [{ from, to, data }], decodeNumber)) * 1.2));
  } catch (error) {
    if (!(error instanceof RpcError) || error.kind === "outage" || error.kind === "rate-limit") throw error;
    // Without revert data, the fault may be the node's or an empty wallet's.
    return error.kind === "revert" && (error.data ?? "0x") !== "0x" ? undefined : gas;
  }
}
