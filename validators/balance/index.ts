import { formatUnits } from "ethers";
import { abiProblems } from "../../src/sdk/abi/signatures.js";
import { checkNoSecrets, templatesOf } from "../../src/sdk/abi/values.js";
import { parseAmount } from "../../src/sdk/formats.js";
import type { ChainReader, OptionProblem } from "../../src/sdk/index.js";
import { defineValidator, fail, pass, VerdictError } from "../../src/sdk/index.js";
import { chainOf, chainOption, describeChain, readContract } from "../../src/sdk/on-chain.js";
import { lastingError } from "../../src/sdk/verdict.js";

interface Options {
  atLeast: string;
  token?: string;
  standard?: "erc20" | "erc721" | "erc1155";
  id?: string;
  decimals?: number;
  symbol?: string;
  chain?: string;
}

const MOST_DECIMALS = 77;

export default defineValidator<Options>({
  name: "balance",
  description: "The claimer holds at least this much of the native coin, or of an ERC-20, ERC-721 or ERC-1155 token.",
  options: {
    type: "object",
    required: ["atLeast"],
    additionalProperties: false,
    dependencies: { standard: ["token"], id: ["token", "standard"] },
    properties: {
      atLeast: {
        type: "string",
        format: "amount",
        description: "The least amount in whole coins or tokens, such as 100 or 0.5.",
      },
      token: { type: "string", format: "address", description: "The token's contract. By default, the native coin." },
      standard: { enum: ["erc20", "erc721", "erc1155"], description: "The token's kind; `erc20` by default." },
      id: {
        type: "string",
        format: "uint",
        description: "Which token: needed for `erc1155`. For `erc721`, any of the collection by default.",
      },
      decimals: {
        type: "integer",
        minimum: 0,
        maximum: MOST_DECIMALS,
        description: "By default 18 for the native coin, what an ERC-20 token says of itself, and otherwise 0.",
      },
      symbol: { type: "string", minLength: 1, maxLength: 40, description: "What descriptions and reasons call it." },
      chain: chainOption,
    },
  },
  starter: `organization: 0
title: Hold 100 RUN
validator: balance
options:
  token: "0x0000000000000000000000000000000000000000" # leave this out for the native coin
  symbol: RUN # only for the description
  atLeast: 100 # whole tokens: the token is asked for its decimals
  # standard: erc1155 # or erc721; erc20 by default
  # id: 7
`,
  lint: (options) => [
    ...abiProblems(() => checkNoSecrets(options, ["token", "id", "atLeast", "symbol"])),
    ...lintStandard(options),
  ],
  describe(options) {
    const { atLeast, token, id, symbol } = options;
    const name = symbol ?? (token ? `of the token at ${token}` : "of the native coin");
    const which = id === undefined ? "" : ` with id ${id}`;
    return `Hold at least ${atLeast} ${name}${which}${describeChain(options)}`;
  },
  async judge(context) {
    const { options } = context;
    const chain = await chainOf(context);
    const held = await readHeld(chain, options, context.claimer);
    const decimals = options.decimals ?? fixedDecimals(options) ?? (await readDecimals(chain, options.token!));
    if (decimals > MOST_DECIMALS) return fail(`the token says that it has ${decimals} decimals`, {}, { noData: true });
    const needed = parseAmount(options.atLeast, decimals);
    const show = (amount: bigint) => formatUnits(amount, decimals).replace(/\.0$/, "");
    const holds = `holds ${show(held)}${options.symbol ? ` ${options.symbol}` : ""}`;
    const evidence = { held, needed, decimals };
    return held >= needed ? pass(evidence, { reason: holds }) : fail(`${holds}, needs ${show(needed)}`, evidence);
  },
});

async function readHeld(chain: ChainReader, { token, standard, id }: Options, claimer: string): Promise<bigint> {
  if (token === undefined) return chain.getBalance(claimer);
  const read = async (signature: string, ...args: (string | bigint)[]) =>
    (await readContract(chain, token.toLowerCase(), signature, args))[0];
  if (id === undefined) return (await read("balanceOf(address) returns (uint256)", claimer)) as bigint;
  if (standard === "erc721") return BigInt((await read("ownerOf(uint256) returns (address)", BigInt(id))) === claimer);
  return (await read("balanceOf(address, uint256) returns (uint256)", claimer, BigInt(id))) as bigint;
}

/** Undefined for an ERC-20 token, which must be asked. */
function fixedDecimals({ token, standard = "erc20" }: Options): number | undefined {
  if (token === undefined) return 18;
  return standard === "erc20" ? undefined : 0;
}

/** `decimals` is optional in ERC-20. Any guess would be wrong by orders of magnitude for some token. */
async function readDecimals(chain: ChainReader, token: string): Promise<number> {
  try {
    return Number((await readContract(chain, token.toLowerCase(), "decimals() returns (uint8)"))[0]);
  } catch (thrown) {
    if (!(thrown instanceof VerdictError)) throw thrown;
    const reason = "the token does not say its decimals: give `decimals`, or `standard: erc721` for a collection";
    throw lastingError(reason);
  }
}

function lintStandard(options: Options): OptionProblem[] {
  const { standard, id, atLeast } = options;
  if (standard === "erc1155" && id === undefined) return [{ path: ["standard"], message: "erc1155 needs an `id`" }];
  if (standard === "erc20" && id !== undefined) return [{ path: ["id"], message: "is only for erc721 and erc1155" }];
  if (templatesOf(atLeast).length > 0) return [];
  if (standard === "erc721" && id !== undefined && Number(atLeast) !== 1) {
    return [{ path: ["atLeast"], message: "must be 1: there is one ERC-721 token with each id" }];
  }
  const decimals = options.decimals ?? fixedDecimals(options) ?? MOST_DECIMALS;
  try {
    parseAmount(atLeast, decimals);
    return [];
  } catch {
    return [{ path: ["atLeast"], message: `must be an amount with at most ${decimals} decimal places` }];
  }
}
