import { randomBytes } from "node:crypto";
import { ZeroAddress } from "ethers";
import type { Config, Validators } from "../../configs/config.js";
import { decodeInput, encodeInput } from "../../configs/input.js";
import { rulesWithin } from "../../configs/rules.js";
import { claimText, fillTemplates, inputNameOf } from "../../configs/templates.js";
import { UsageError } from "../../errors.js";
import { inputNamedBy, templatesOf } from "../../sdk/abi/values.js";
import { codeHashOf, commitmentHash, type CommittedOptions } from "../../sdk/commitment.js";
import type { Claim } from "../../sdk/validator.js";
import { VerdictError } from "../../sdk/verdict.js";

export interface CommitRevealOptions extends CommittedOptions {
  contract: string;
  committer: "claimer" | "anyone";
}

export interface CommitmentParts {
  claimer: string;
  /** As they were typed. */
  inputs: Record<string, string>;
  /** One for each `codeHashOf`, or none to read them from the chain. */
  codes: string[];
  validationId: bigint | undefined;
}

/** The chain is asked only for what the hash holds, so most commitments are made offline. */
export interface CommitmentChain {
  chainId(): Promise<number>;
  getCode(address: string): Promise<string>;
}

export function commitRevealOf(config: Config, validators: Validators): CommitRevealOptions {
  const found = rulesWithin(config.rule, validators).filter(({ rule }) => rule.validator === "commit-reveal");
  if (found.length === 1) return found[0]!.rule.options as unknown as CommitRevealOptions;
  throw new UsageError(`The config must hold one commit-reveal rule, and holds ${found.length}.`);
}

/** The hash that the validator will look for, with a new salt unless one is among the inputs. */
export async function makeCommitment(
  config: Config,
  options: CommitRevealOptions,
  { claimer, inputs, codes, validationId }: CommitmentParts,
  chain: CommitmentChain,
): Promise<{ hash: string; salt: string; saltInput: string }> {
  const saltInput = inputNamedBy(options.salt) ?? "";
  const salt = inputs[saltInput] ?? `0x${randomBytes(32).toString("hex")}`;
  const values = withoutAddresses(options.values ?? [], codes);
  const templates = templatesOf(values);
  if (templates.includes("validationId") && validationId === undefined) {
    throw new UsageError("The hash holds the instance's id. Give --validation-id.");
  }

  const given: Record<string, string> = { ...inputs, [saltInput]: salt };
  const needed = [...Object.keys(given), ...templates.map(inputNameOf)];
  const isUnknown = (name: string) => !config.input.some((declaration) => declaration.name === name);
  // With every declaration, the error for an unknown name lists them all.
  const declarations = config.input.filter(({ name }) => needed.includes(name) || Object.keys(given).some(isUnknown));
  const input = decodeInput(declarations, encodeInput(declarations, given));
  const chainId = templates.includes("chainId") ? await chain.chainId() : 0;
  const claim = { claimer, input, chainId, validationId } as Claim;
  const fill = (text: string) => fillTemplates(text, (name) => claimText(claim, name) ?? "");
  const unused = [...codes];

  async function getCode(address: string): Promise<string> {
    const code = unused.shift() ?? (await chain.getCode(address));
    if (code === "0x") throw new UsageError(`There is no code at ${address}. Give its runtime code with --code.`);
    return code;
  }

  try {
    return { hash: await commitmentHash({ claimer, input, fill }, { ...options, values }, getCode), salt, saltInput };
  } catch (thrown) {
    if (thrown instanceof VerdictError) throw new UsageError(`The input does not fit the config: ${thrown.message}.`);
    throw thrown;
  }
}

/** Code is committed before it is deployed, when it has no address yet. */
function withoutAddresses(values: NonNullable<CommittedOptions["values"]>, codes: string[]): typeof values {
  if (codes.length === 0) return values;
  const count = values.filter((value) => codeHashOf(value) !== undefined).length;
  if (count !== codes.length) throw new UsageError(`Give --code once for each codeHashOf. The config has ${count}.`);
  return values.map((value) => (codeHashOf(value) === undefined ? value : { codeHashOf: ZeroAddress }));
}
