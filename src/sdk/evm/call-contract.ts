import type { ChainReader } from "../chain-reader.js";
import { lastingError } from "../verdict.js";
import { inWorker, type WorkerContext } from "./in-worker.js";
import type { CallOutcome, Run } from "./run.js";
import type { KnownAccount, KnownState, Missing } from "./state.js";

export type CallContext = WorkerContext & { chain: ChainReader; chainId: number };

export interface Contract {
  code: string;
  /** With an address, the code sees the chain. Without, it is alone in an empty world that is the same for all. */
  address?: string;
}

const CALLER = "0x1111111111111111111111111111111111111111";
const LONE_ADDRESS = "0x2222222222222222222222222222222222222222";
const LONE_BLOCK = { chainId: 1, number: 1, timestamp: 1 };
const EMPTY: KnownAccount = { code: "0x", balance: 0n, nonce: 0 };

const MOST_READS = 1024;
const MOST_ROUNDS = 32;
const READS_AT_ONCE = 16;

/**
 * Makes the calls in a local EVM. What a run finds missing is read from the chain and the run repeated, until it
 * lacks nothing; so a worker never waits for a provider, and reads that do not depend on each other go together.
 */
export async function callContract(
  context: CallContext,
  { code, address }: Contract,
  calls: string[],
  gas: number,
): Promise<CallOutcome[]> {
  const state: KnownState = { accounts: new Map([[CALLER, EMPTY]]), slots: new Map() };
  const run: Run = { caller: CALLER, address: address ?? LONE_ADDRESS, calls, gas, block: LONE_BLOCK, state };
  if (address === undefined) {
    state.accounts.set(LONE_ADDRESS, { code, balance: 0n, nonce: 1 });
  } else {
    const [{ number, timestamp }, account] = await Promise.all([
      context.chain.getBlock(),
      readAccount(context.chain, address, code),
    ]);
    run.block = { chainId: context.chainId, number, timestamp };
    state.accounts.set(address, account);
  }

  for (let round = 1; ; round++) {
    const { outcomes, missing, usedKzg } = await inWorker(context, "run", run);
    const lacking = address === undefined ? 0 : missing.accounts.size + missing.slots.size;
    if (lacking === 0) return usedKzg ? giveUp("calls the KZG precompile, which the local EVM lacks") : outcomes;
    if (state.accounts.size + state.slots.size + lacking > MOST_READS) {
      giveUp(`reads more than ${MOST_READS} accounts and storage slots`);
    }
    if (round > MOST_ROUNDS) giveUp(`makes more than ${MOST_ROUNDS} reads that each depend on the one before`);
    await readMissing(context, state, missing);
  }
}

function giveUp(what: string): never {
  throw lastingError(`the code ${what}`);
}

async function readMissing({ chain, signal }: CallContext, state: KnownState, missing: Missing): Promise<void> {
  const reads = [
    ...Array.from(missing.accounts, (address) => async () => {
      state.accounts.set(address, await readAccount(chain, address));
    }),
    ...Array.from(missing.slots, (key) => async () => {
      const [address = "", slot = ""] = key.split(":");
      state.slots.set(key, await chain.getStorage(address, slot));
    }),
  ];
  for (let first = 0; first < reads.length; first += READS_AT_ONCE) {
    signal?.throwIfAborted();
    await Promise.all(reads.slice(first, first + READS_AT_ONCE).map((read) => read()));
  }
}

async function readAccount(chain: ChainReader, address: string, knownCode?: string): Promise<KnownAccount> {
  const [code, balance, nonce] = await Promise.all([
    knownCode ?? chain.getCode(address),
    chain.getBalance(address),
    chain.getTransactionCount(address),
  ]);
  return { code, balance, nonce };
}
