import { concat, Interface, type InterfaceAbi, type Signer, ZeroAddress } from "ethers";
import { defaultsFor } from "../chain/known-chains.js";
import { UsageError } from "../errors.js";
import {
  challengeManagerAbi,
  commitmentsAbi,
  functionsRouterAbi,
  organizationManagerAbi,
  validatorOracleAbi,
} from "../generated/abis.js";
import {
  challengeManagerBytecode,
  commitmentsBytecode,
  functionsRouterBytecode,
  organizationManagerBytecode,
  validatorOracleBytecode,
} from "../generated/bytecodes.js";
import { bindContract, checkedAddress } from "../sdk/client/contract.js";
import { ContractError, explained } from "../sdk/client/errors.js";
import { checkedSigners, VALIDATOR_UID } from "../sdk/client/oracle.js";
import { createSender, type Sender, type Sending } from "../sdk/client/sender.js";

export interface DeployOptions extends Sending {
  /** With a provider. */
  wallet: Signer;
  /** Without one, our own managers are deployed too. */
  manager?: string;
  /** The wallet by default. */
  signers?: string[];
  /** More than half of the signers by default. */
  threshold?: number;
  /** The wallet by default. */
  owner?: string;
  callbackGas?: number;
}

/** Addresses are in lower case. */
export interface Deployment {
  chainId: number;
  oracle: string;
  manager: string;
  organizationManager: string;
  /** Where claimers commit to an answer before they reveal it. */
  commitments: string;
  /** Where Chainlink Functions consumers send their requests. */
  functionsRouter: string;
  validatorUID: string;
  /** The block that holds the oracle contract's creation. */
  block: number;
}

/** About twice what a manager needs to pay a claimer who holds none of the token yet. */
const DEFAULT_CALLBACK_GAS = 250_000;

/** The highest tip that the router repays until its owner sets another: well above what the chain usually asks. */
function defaultMaxTip(chainId: number): bigint {
  const [usual, ofChain] = [2n * 10n ** 9n, 8n * defaultsFor(chainId).minTip];
  return ofChain > usual ? ofChain : usual;
}

/** Deploys the oracle contract. All that can be checked is checked before the first transaction. */
export async function deployContracts(options: DeployOptions): Promise<Deployment> {
  const sender = createSender(options.wallet);
  const deployer = await sender.address();
  const { signers, threshold } = checkedSigners(
    options.signers?.length ? options.signers : [deployer],
    options.threshold,
  );
  const owner = checkedAddress(options.owner ?? deployer, "The owner");
  if (owner === ZeroAddress)
    throw new UsageError("The zero address cannot be the owner. Name an account that you hold.");
  const { callbackGas = DEFAULT_CALLBACK_GAS } = options;
  if (!Number.isInteger(callbackGas) || callbackGas < 50_000 || callbackGas > 5_000_000) {
    throw new UsageError(`The callback gas must be a whole number from 50,000 to 5,000,000, not ${callbackGas}.`);
  }

  const chainId = Number((await explained(sender.provider.getNetwork())).chainId);
  const given = options.manager === undefined ? undefined : await findManagers(sender, options.manager, chainId);
  if ((await explained(sender.provider.getBalance(deployer))) === 0n) {
    throw new UsageError(`${deployer} holds nothing on chain ${chainId}. Send it some of the native coin, for gas.`);
  }

  async function create(name: string, abi: InterfaceAbi, bytecode: string, args: unknown[]) {
    const data = concat([bytecode, new Interface(abi).encodeDeploy(args)]);
    const { contractAddress, blockNumber } = await sender.send(`deploy ${name}`, { data }, options);
    if (contractAddress === null) throw new Error(`The receipt of ${name} names no contract.`);
    return { address: contractAddress.toLowerCase(), block: blockNumber };
  }

  async function createManagers() {
    const organizations = await create("OrganizationManager", organizationManagerAbi, organizationManagerBytecode, []);
    const manager = await create("ChallengeManager", challengeManagerAbi, challengeManagerBytecode, [
      organizations.address,
    ]);
    return { manager: manager.address, organizationManager: organizations.address };
  }

  const managers = given ?? (await createManagers());
  try {
    const commitments = await create("Commitments", commitmentsAbi, commitmentsBytecode, []);
    const args = [managers.manager, owner, signers, threshold, callbackGas];
    const { address: oracle, block } = await create(
      "ValidatorOracle",
      validatorOracleAbi,
      validatorOracleBytecode,
      args,
    );
    const routerArgs = [oracle, defaultMaxTip(chainId)];
    const router = await create("FunctionsRouter", functionsRouterAbi, functionsRouterBytecode, routerArgs);
    const others = { commitments: commitments.address, functionsRouter: router.address };
    return { chainId, oracle, ...managers, ...others, validatorUID: VALIDATOR_UID, block };
  } catch (error) {
    if (!given && error instanceof Error) {
      error.message += `\nThe managers are deployed. To use them, add --manager ${managers.manager}`;
    }
    throw error;
  }
}

/** The oracle contract is tied to its manager for good, so a wrong address must be caught here. */
async function findManagers(sender: Sender, given: string, chainId: number) {
  const manager = checkedAddress(given, "The manager");
  const hasCode = async (address: string) => (await explained(sender.provider.getCode(address))) !== "0x";
  const fix = "Give the address of a ChallengeManager, or none to have ours deployed.";
  if (!(await hasCode(manager))) throw new UsageError(`There is no contract at ${manager} on chain ${chainId}. ${fix}`);

  const mismatch = `${manager} is not a manager: it must offer orgManager() and getOrganizationId(uint256). ${fix}`;
  const contract = bindContract(sender, manager, challengeManagerAbi, mismatch);
  const organizationManager = await contract.read<string>("orgManager").catch((error: unknown) => {
    throw error instanceof ContractError ? new UsageError(mismatch) : error;
  });
  await contract.read("getOrganizationId", [0]).catch((error: unknown) => {
    // A manager may refuse, with a reason, a challenge that does not exist yet.
    if (!(error instanceof ContractError)) throw error;
  });
  if (!(await hasCode(organizationManager))) throw new UsageError(mismatch);
  return { manager, organizationManager: organizationManager.toLowerCase() };
}
