import type { ContractRunner, Provider, Signer, TransactionReceipt, TransactionRequest } from "ethers";
import { UsageError } from "../../errors.js";
import { explained, TimeoutError } from "./errors.js";
import { poll, type Waiting } from "./polling.js";

export interface TransactionProgress {
  step: "signing" | "sent" | "mined";
  /** What the transaction does, such as "approve the escrow". */
  action: string;
  /** Known once it is sent. */
  transactionHash?: string;
}

export interface Sending extends Waiting {
  onProgress?: (progress: TransactionProgress) => void;
}

/** Sends one account's transactions, each after the last is mined. */
export interface Sender {
  provider: Provider;
  /** In lower case. */
  address(): Promise<string>;
  /** Gives the receipt of a transaction that succeeded. One that would revert is not sent. */
  send(action: string, transaction: TransactionRequest, options?: Sending): Promise<TransactionReceipt>;
}

/** For this long, ethers' cache or a provider that lags may still give a nonce that was just used. */
const STALE_NONCE_MS = 5000;

export function createSender(runner: ContractRunner): Sender {
  const { provider } = runner;
  if (!provider) throw new UsageError("The signer has no provider. Connect it to one: signer.connect(provider).");
  let last: { nonce: number; at: number } | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  function signer(): Signer {
    if ("getAddress" in runner) return runner as Signer;
    throw new UsageError("This needs an account. Give the client a signer in place of a provider.");
  }
  const address = async () => (await signer().getAddress()).toLowerCase();

  /** Undefined leaves the nonce to the signer, as a browser's wallet prefers. */
  async function correctedNonce(): Promise<number | undefined> {
    if (!last || Date.now() - last.at > STALE_NONCE_MS) return undefined;
    return (await signer().getNonce("pending")) > last.nonce ? undefined : last.nonce + 1;
  }

  const sendNow = async (action: string, transaction: TransactionRequest, options: Sending) => {
    options.signal?.throwIfAborted();
    // The margin is for state that changes before the transaction is mined.
    const gasLimit = ((await signer().estimateGas(transaction)) * 6n) / 5n;
    options.onProgress?.({ step: "signing", action });
    const { hash, nonce } = await signer().sendTransaction({ ...transaction, gasLimit, nonce: await correctedNonce() });
    options.onProgress?.({ step: "sent", action, transactionHash: hash });

    // ethers' own wait() can miss the block and never return. A failed look proves nothing: the transaction is out.
    const look = async () => (await provider.getTransactionReceipt(hash).catch(() => null)) ?? undefined;
    const receipt = await poll(look, options);
    if (!receipt) {
      throw new TimeoutError(`The transaction ${hash} (${action}) is not mined yet. Look it up before you try again.`);
    }
    last = { nonce, at: Date.now() };
    if (receipt.status !== 1) {
      // A receipt has no reason; the same call now usually reverts for the same one.
      await signer().call(transaction);
      throw new Error(`The transaction ${hash} (${action}) reverted. Try again.`);
    }
    options.onProgress?.({ step: "mined", action, transactionHash: hash });
    return receipt;
  };

  return {
    provider,
    address,
    send(action, transaction, options = {}) {
      const sent = queue.then(address).then((from) => explained(sendNow(action, transaction, options), from));
      queue = sent.catch(() => undefined);
      return sent;
    },
  };
}
