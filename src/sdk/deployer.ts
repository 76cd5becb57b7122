import { setImmediate as nextTurn } from "node:timers/promises";
import { AbiCoder, concat, getCreate2Address, getCreateAddress, keccak256 } from "ethers";
import type { JudgeContext } from "./validator.js";
import { error, fail, type Verdict } from "./verdict.js";

/** How a factory ties a salt to its caller. */
export type SaltBinding = "prefix" | "hashed" | "createx";

interface Salted {
  salt: string;
  factory?: string;
  saltBinding?: SaltBinding;
}

export interface DeploymentProof {
  transaction?: string;
  nonce?: string;
  create2?: Salted & { initCodeHash: string };
  create3?: Salted;
}

/** The value of an option named `deployedByClaimer`. */
export type DeployedBy = boolean | DeploymentProof;

type Context = Pick<JudgeContext<unknown>, "claimer" | "chainId" | "chain">;

const NONCES_SEARCHED = 2000;
/** The 16-byte contract through which Solmate, Solady, CreateX and 0xSequence deploy with CREATE3. */
const CREATE3_PROXY_HASH = keccak256("0x67363d3d37363d34f03d5260086018f3");

const salted = (description: string, more: Record<string, object> = {}) => ({
  description,
  type: "object",
  required: ["salt", ...Object.keys(more)],
  additionalProperties: false,
  dependencies: { factory: ["saltBinding"], saltBinding: ["factory"] },
  properties: {
    salt: { description: "The salt, as the claimer gave it.", type: "string", format: "bytes32" },
    ...more,
    factory: {
      description: "The factory that was used. Without one, the claimer is a contract that deployed it itself.",
      type: "string",
      format: "address",
    },
    saltBinding: {
      description:
        "How the factory ties the salt to its caller: `prefix` (the salt starts with their address), " +
        "`hashed` (it uses keccak256 of their address and the salt, packed) or `createx` (CreateX's guarded salt).",
      type: "string",
      enum: ["prefix", "hashed", "createx"],
    },
  },
});

export const deployedBySchema = {
  description:
    `The claimer must have deployed the contract. \`true\` looks among their last ${NONCES_SEARCHED} nonces; ` +
    "or give one of `transaction`, `nonce`, `create2` and `create3`.",
  type: ["boolean", "object"],
  minProperties: 1,
  maxProperties: 1,
  additionalProperties: false,
  properties: {
    transaction: { description: "The hash of the creation transaction.", type: "string", format: "bytes32" },
    nonce: { description: "The claimer's nonce at the creation.", type: "string", format: "uint" },
    create2: salted("The address follows from CREATE2.", {
      initCodeHash: {
        description: "keccak256 of the creation code with its arguments.",
        type: "string",
        format: "bytes32",
      },
    }),
    create3: salted("The address follows from CREATE3."),
  },
};

/**
 * Gives undefined when the claimer deployed the contract at `address`, or when `option` asks for no proof.
 * Every proof shows that the address is a hash over the claimer's own, so no contract is proven for two claimers.
 */
export async function proveDeployer(
  context: Context,
  address: string,
  option: DeployedBy | undefined,
): Promise<Verdict | undefined> {
  if (!option) return undefined;
  const contract = address.toLowerCase();
  // A derivation also gives addresses at which nothing was ever deployed.
  if ((await context.chain.getCode(contract)) === "0x") {
    return fail(`there is no contract at ${contract}`, { address: contract }, { noData: true });
  }
  if (option === true) return searchNonces(context, contract);
  if (option.transaction !== undefined) return checkTransaction(context, contract, option.transaction.toLowerCase());

  const derived = derive(context, option);
  if (derived === undefined) return notTheirs(contract, "the salt is not tied to the claimer's address");
  return derived === contract ? undefined : notTheirs(contract, `the proof leads to ${derived}`);
}

function notTheirs(address: string, why: string, noData = false): Verdict {
  return fail(`the claimer is not shown to have deployed ${address}: ${why}`, { address }, noData ? { noData } : {});
}

const created = (from: string, nonce: bigint | number) => getCreateAddress({ from, nonce }).toLowerCase();

async function searchNonces({ claimer, chain }: Context, address: string): Promise<Verdict | undefined> {
  const count = await chain.getTransactionCount(claimer);
  for (let nonce = count - 1; nonce >= Math.max(0, count - NONCES_SEARCHED); nonce--) {
    if (created(claimer, nonce) === address) return undefined;
    if (nonce % 64 === 0) await nextTurn();
  }
  if (count <= NONCES_SEARCHED) return notTheirs(address, "none of their transactions created it");
  return error(
    `none of the claimer's last ${NONCES_SEARCHED} transactions created ${address}, and no earlier one is searched; ` +
      "deploy it again, or have the config take the creation's `transaction` or `nonce`",
    { address },
    { retry: false },
  );
}

async function checkTransaction(
  { claimer, chain }: Context,
  address: string,
  hash: string,
): Promise<Verdict | undefined> {
  const sent = await chain.getTransaction(hash);
  if (!sent) return notTheirs(address, `the transaction ${hash} was not mined before the request`, true);
  if (sent.from !== claimer) return notTheirs(address, `the transaction was sent by ${sent.from}`);
  if (sent.to !== null) return notTheirs(address, "the transaction is a call, not a creation");
  if (!sent.succeeded || sent.contractAddress !== address)
    return notTheirs(address, "the transaction did not create it");
  return undefined;
}

/** The address that a proof leads to; undefined when its salt is not the claimer's. */
function derive(context: Context, { nonce, create2, create3 }: DeploymentProof): string | undefined {
  if (nonce !== undefined) return created(context.claimer, BigInt(nonce));
  const proof = create2 ?? create3;
  if (!proof) throw new Error("deployedByClaimer holds no proof");
  const salt = proof.factory === undefined ? proof.salt : boundSalt(context, proof);
  if (salt === undefined) return undefined;
  const deployer = (proof.factory ?? context.claimer).toLowerCase();
  const first = getCreate2Address(deployer, salt, create2?.initCodeHash ?? CREATE3_PROXY_HASH).toLowerCase();
  return create2 ? first : created(first, 1);
}

/** The salt that a shared factory hands to CREATE2. An unbound one is public, so anyone could show it. */
function boundSalt({ claimer, chainId }: Context, { salt, saltBinding }: Salted): string | undefined {
  if (saltBinding === "hashed") return keccak256(concat([claimer, salt]));
  if (!salt.toLowerCase().startsWith(claimer)) return undefined;
  if (saltBinding === "prefix") return salt;
  if (saltBinding !== "createx") return undefined;

  // CreateX reads the byte after the address: 1 also ties the salt to the chain, and above 1 it reverts.
  const coder = AbiCoder.defaultAbiCoder();
  const flag = salt.slice(42, 44);
  if (flag === "00") return keccak256(coder.encode(["address", "bytes32"], [claimer, salt]));
  if (flag === "01") return keccak256(coder.encode(["address", "uint256", "bytes32"], [claimer, chainId, salt]));
  return undefined;
}
