import { defaultsFor } from "../../chain/known-chains.js";
import { deployContracts } from "../../deploy/deploy.js";
import { KeySigner } from "../../keys/ethers-signer.js";
import { loadKeys } from "../../keys/load.js";
import { integer } from "../../settings/setting.js";
import { print } from "../output.js";
import { loadChainSettings, onChain, withProgress } from "./connect.js";
import { table } from "./text.js";
import { readArgument } from "./values.js";

export interface DeployFlags {
  rpc?: string;
  manager?: string;
  signer?: string[];
  threshold?: string;
  owner?: string;
  callbackGas?: string;
  config?: string;
  json?: boolean;
}

const optionalInteger = (name: string, text: string | undefined, least: number, most: number) =>
  text === undefined ? undefined : readArgument(name, text, integer(least, most));

export async function deploy(flags: DeployFlags): Promise<void> {
  const threshold = optionalInteger("--threshold", flags.threshold, 1, 31);
  const callbackGas = optionalInteger("--callback-gas", flags.callbackGas, 50_000, 5_000_000);
  const settings = loadChainSettings(flags, flags.config);
  const { signer, senders } = await loadKeys(settings);
  const signers = flags.signer ?? [signer.address];
  const owner = flags.owner ?? signer.address;

  const deployed = await onChain(settings, (provider) => {
    // With keys for sending, the signer may hold no coins.
    const wallet = new KeySigner(senders[0] ?? signer, provider);
    return deployContracts({ wallet, manager: flags.manager, signers, threshold, owner, callbackGas, ...withProgress });
  });

  if (signers.some((address) => address.toLowerCase() === owner.toLowerCase())) {
    console.error(
      `Warning: the owner ${owner} is also a signer, so whoever steals that key can keep you from replacing it.\n` +
        "Give ownership to a key that the service does not hold: validator-oracle oracle transfer ADDRESS",
    );
  }
  const { chainId, ...contracts } = deployed;
  const lines = [
    `Deployed on ${defaultsFor(chainId).name}.`,
    "",
    table(contracts),
    "",
    "Run `validator-oracle start` with a signer's key in ORACLE_PRIVATE_KEY, your provider in ORACLE_RPC_URL, and:",
    "",
    `ORACLE_ADDRESS=${deployed.oracle}`,
    `ORACLE_FUNCTIONS_ROUTER=${deployed.functionsRouter}  # only to serve Chainlink Functions consumers`,
    `ORACLE_CHAIN_ID=${chainId}`,
    "ORACLE_ORGANIZATIONS=0  # the ids of the organizations that you serve, or all",
  ];
  print(flags, deployed, lines.join("\n"));
}
