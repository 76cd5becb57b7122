import { createCustomCommon, Hardfork, Mainnet } from "@ethereumjs/common";
import { createEVM, type ExecResult } from "@ethereumjs/evm";
import { bytesToHex, createAddressFromString, createZeroAddress } from "@ethereumjs/util";
import { CallState, type KnownState, type Missing } from "./state.js";

/** Calls to one account, each from the same state. */
export interface Run {
  caller: string;
  address: string;
  /** Each call's data. */
  calls: string[];
  /** For all calls together. */
  gas: number;
  block: { chainId: number; number: number; timestamp: number };
  state: KnownState;
}

export interface CallOutcome {
  end: "returned" | "reverted" | "out of gas" | "halted";
  /** What was returned, or the revert's data; for a halt, its cause. */
  data: string;
  gas: number;
}

export interface RunResult {
  /** Shorter than the calls when the gas ran out. */
  outcomes: CallOutcome[];
  missing: Missing;
  /** A call used the KZG precompile, for which there is no implementation here. */
  usedKzg: boolean;
}

/** Gas is a verdict and a rank, so these rules must not move with the library's default. */
const HARDFORK = Hardfork.Osaka;
const KZG_PRECOMPILE = "0x000000000000000000000000000000000000000a";
const MAX_RETURNED_BYTES = 32_768;
const BLOCK_GAS_LIMIT = 30_000_000n;

export async function runCalls({ caller, address, calls, gas, block, state }: Run): Promise<RunResult> {
  const result: RunResult = { outcomes: [], missing: { accounts: new Set(), slots: new Set() }, usedKzg: false };
  const pointEvaluation = ({ gasLimit }: { gasLimit: bigint }) => {
    result.usedKzg = true;
    return { executionGasUsed: gasLimit, returnValue: new Uint8Array() };
  };
  const common = createCustomCommon({ chainId: block.chainId }, Mainnet, { hardfork: HARDFORK });
  const customPrecompiles = [{ address: createAddressFromString(KZG_PRECOMPILE), function: pointEvaluation }];
  const header = headerOf(block);

  let left = gas;
  for (const data of calls) {
    // An EVM for each call, so that nothing stays written, or warm, from the one before.
    const stateManager = new CallState(state, result.missing);
    const evm = await createEVM({ common: common.copy(), customPrecompiles, stateManager });
    const warm = [caller, address, header.coinbase.toString(), ...evm.precompiles.keys()];
    for (const account of warm) evm.journal.addAlwaysWarmAddress(account);
    const { execResult } = await evm.runCall({
      caller: createAddressFromString(caller),
      to: createAddressFromString(address),
      data: new Uint8Array(Buffer.from(data.slice(2), "hex")),
      gasLimit: BigInt(left),
      block: { header },
    });
    const outcome = outcomeOf(execResult);
    result.outcomes.push(outcome);
    left -= outcome.gas;
    if (outcome.end === "out of gas" || outcome.end === "halted") break;
  }
  return result;
}

function headerOf({ number, timestamp }: Run["block"]) {
  return {
    number: BigInt(number),
    timestamp: BigInt(timestamp),
    coinbase: createZeroAddress(),
    difficulty: 0n,
    prevRandao: new Uint8Array(32),
    gasLimit: BLOCK_GAS_LIMIT,
    baseFeePerGas: 0n,
    getBlobGasPrice: () => 0n,
  };
}

function outcomeOf({ exceptionError, executionGasUsed, returnValue }: ExecResult): CallOutcome {
  const gas = Number(executionGasUsed);
  const cause = exceptionError?.error;
  if (cause === "out of gas") return { end: cause, data: "0x", gas };
  if (cause === "revert") return { end: "reverted", data: bytesToHex(returnValue.subarray(0, 256)), gas };
  if (cause !== undefined) return { end: "halted", data: cause.replace(/ at .*/, ""), gas };
  if (returnValue.length > MAX_RETURNED_BYTES) {
    return { end: "halted", data: `more than ${MAX_RETURNED_BYTES} bytes returned`, gas };
  }
  return { end: "returned", data: bytesToHex(returnValue), gas };
}
