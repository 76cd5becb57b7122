import { signingProblem } from "../attest/signers.js";
import { type ChainDefaults, defaultsFor } from "../chain/known-chains.js";
import { connectOracle, type Oracle } from "../chain/oracle.js";
import { getCode, getHead } from "../chain/reads.js";
import { RpcError } from "../chain/types.js";
import { UsageError } from "../errors.js";
import type { Settings } from "../settings/settings.js";
import { recallOverdue } from "../store/admission.js";
import { readNote, writeNote } from "../store/notes.js";
import { createMarket } from "../submit/market.js";
import type { Local, Parts } from "./parts.js";

async function findChainId({ rpc, settings }: Local): Promise<number> {
  try {
    return await rpc.chainId();
  } catch (error) {
    const others = error instanceof RpcError ? error.message.match(/serves chain \d+/g) : null;
    if (others?.length !== settings.rpcUrl.length) throw error;
    throw new UsageError(`Wrong chain: ${(error as RpcError).message}. Correct ORACLE_RPC_URL or ORACLE_CHAIN_ID.`);
  }
}

function withSettings(chain: ChainDefaults, settings: Settings): ChainDefaults {
  return {
    ...chain,
    confirmations: settings.confirmations ?? chain.confirmations,
    finalityBlocks: settings.finalityBlocks ?? chain.finalityBlocks,
    minTip: settings.minTipGwei ?? chain.minTip,
    estimateGas: settings.estimateGas ?? chain.estimateGas,
  };
}

async function findOracle({ rpc, settings: { address = "" } }: Local, chainId: number): Promise<Oracle> {
  if ((await getCode(rpc, address)) === "0x") {
    throw new UsageError(
      `There is no contract at ${address} on chain ${chainId}. Check ORACLE_ADDRESS, and that ORACLE_RPC_URL is for the right chain.`,
    );
  }
  try {
    return await connectOracle(rpc, chainId, address);
  } catch (error) {
    if (error instanceof RpcError && error.kind !== "revert" && !error.message.includes("knows no contract"))
      throw error;
    throw new UsageError(
      `The contract at ${address} is not a ValidatorOracle. Set ORACLE_ADDRESS to the \`oracle\` that \`deploy\` printed.`,
    );
  }
}

/** A cursor and nonces mean nothing on another chain, so a store belongs to the contract that it first served. */
async function claimStore({ db }: Local, { chainId, address: oracle, deployedAt }: Oracle): Promise<void> {
  const owner = await readNote(db, "identity");
  if (!owner) return writeNote(db, "identity", { chainId, oracle, deployedAt });
  if (owner.chainId === chainId && owner.oracle === oracle && owner.deployedAt === deployedAt) return;
  const same = owner.chainId === chainId && owner.oracle === oracle;
  throw new UsageError(
    `The store belongs to ${same ? "an earlier deployment of " : ""}the contract ${owner.oracle} on chain ${owner.chainId}, ` +
      `not to ${oracle} on chain ${chainId}. Correct ORACLE_RPC_URL or ORACLE_ADDRESS, or set ORACLE_DATABASE_URL to a new store.`,
  );
}

/** Throws a `UsageError` for what only the operator can mend, and an `RpcError` while the chain is out of reach. */
export async function preflight(local: Local): Promise<Parts> {
  const { rpc, settings, keys, log } = local;
  const chainId = await findChainId(local);
  const chain = withSettings(defaultsFor(chainId), settings);
  const [oracle, head] = await Promise.all([findOracle(local, chainId), getHead(rpc)]);

  const organizations = settings.organizations ?? (chain.dev ? "all" : undefined);
  if (organizations === undefined) {
    throw new UsageError(
      "Anyone can create an organization, and you pay the gas for its answers. " +
        "Set ORACLE_ORGANIZATIONS to the ids that you serve, such as 0,3, or to all.",
    );
  }
  const signers = await oracle.signers();
  const problem = signingProblem(signers, keys.signer.address, settings.peers.length);
  if (problem) throw new UsageError(`Cannot start: ${problem}.`);
  await claimStore(local, oracle);
  // Before any stage runs, so that what expired while the service was down costs no call and no transaction.
  await recallOverdue(local.db, head.timestamp);

  for (const { address } of keys.senders) {
    if ((await getCode(rpc, address)) === "0x") continue;
    log.warn(
      { sender: address },
      "this account has code (EIP-7702), so pools take one transaction at a time: use a plain key",
    );
  }
  const { dailyGas, dailyGasPerOrganization } = settings;
  const market = createMarket(rpc, { ...chain, dynamicFees: head.baseFee !== undefined });
  return {
    ...local,
    oracle,
    chain,
    market,
    head,
    signers,
    terms: { organizations, dailyGas, dailyGasPerOrganization },
  };
}
