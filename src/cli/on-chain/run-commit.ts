import { Interface, isHexString } from "ethers";
import { readConfigFile } from "../../configs/parse.js";
import { UsageError } from "../../errors.js";
import { commitmentsAbi } from "../../generated/abis.js";
import { KeySigner } from "../../keys/ethers-signer.js";
import type { Key } from "../../keys/key.js";
import { explained } from "../../sdk/client/errors.js";
import { createSender } from "../../sdk/client/sender.js";
import { address } from "../../settings/setting.js";
import type { Settings } from "../../settings/settings.js";
import { readInputs } from "../inputs.js";
import { loadOperatorValidators } from "../operator-validators.js";
import { print } from "../output.js";
import { type CommitmentChain, commitRevealOf, makeCommitment } from "./commitment.js";
import { loadChainSettings, loadKeyOf, onChain, withProgress } from "./connect.js";
import { table } from "./text.js";
import { id, readArgument } from "./values.js";

export interface CommitFlags {
  input?: string[];
  claimer?: string;
  code?: string[];
  validationId?: string;
  send?: boolean;
  rpc?: string;
  json?: boolean;
}

export async function commit(file: string, flags: CommitFlags): Promise<void> {
  const validators = await loadOperatorValidators({});
  const config = readConfigFile(file, validators);
  const options = commitRevealOf(config, validators);
  const settings = loadChainSettings(flags);
  const key = flags.send ? await loadKeyOf("CLAIMER_PRIVATE_KEY", settings) : undefined;
  const claimer = flags.claimer === undefined ? key?.address : readArgument("--claimer", flags.claimer, address);
  if (claimer === undefined) throw new UsageError("The hash holds the claimer's address. Give --claimer, or --send.");
  if (key && key.address !== claimer.toLowerCase() && options.committer === "claimer") {
    throw new UsageError("This config counts only a commitment that the claimer sent. Use the claimer's own key.");
  }

  const parts = {
    claimer: claimer.toLowerCase(),
    inputs: readInputs(flags.input ?? []),
    codes: (flags.code ?? []).map((text) => readArgument("--code", text, code)),
    validationId:
      flags.validationId === undefined ? undefined : readArgument("--validation-id", flags.validationId, id),
  };
  const { hash, salt, saltInput } = await makeCommitment(config, options, parts, chainOf(settings));
  const contract = options.contract.toLowerCase();
  // A run that is cut short may still have sent the hash, which is worthless without its salt.
  if (key) console.error(`Keep this for the reveal: --input ${saltInput}=${salt}`);
  const transactionHash = key ? await send(settings, key, contract, hash) : null;

  const made = { hash, salt, claimer: parts.claimer, contract };
  const next = key ? "" : "Send the hash with commit(bytes32) on the contract, or run this again with --send. ";
  const text = `${table({ ...made, ...(transactionHash && { transactionHash }) })}\n${next}`;
  print(flags, { ...made, transactionHash }, `${text}Reveal with --input ${saltInput}=${salt}`);
}

function code(text: string): string {
  const hex = text.startsWith("0x") ? text : `0x${text}`;
  if (hex === "0x" || !isHexString(hex, true)) throw new UsageError("must be runtime code in hex");
  return hex;
}

function chainOf(settings: Settings): CommitmentChain {
  return {
    chainId: () => onChain(settings, async (provider) => Number((await provider.getNetwork()).chainId)),
    getCode: (account) => onChain(settings, (provider) => explained(provider.getCode(account))),
  };
}

function send(settings: Settings, key: Key, contract: string, hash: string): Promise<string> {
  return onChain(settings, async (provider) => {
    // A transaction to an address without code succeeds, and records nothing.
    if ((await explained(provider.getCode(contract))) === "0x") {
      throw new UsageError(`There is no contract at ${contract} on this chain. Check --rpc and the config's contract.`);
    }
    const data = new Interface(commitmentsAbi).encodeFunctionData("commit", [hash]);
    const sender = createSender(new KeySigner(key, provider));
    return (await sender.send("commit the hash", { to: contract, data }, withProgress)).hash;
  });
}
