import { readFileSync } from "node:fs";
import { AbiCoder, hexlify, keccak256, randomBytes, ZeroAddress } from "ethers";
import { bytes, deployCode } from "./code.js";

const encode = (types, values) => AbiCoder.defaultAbiCoder().encode(types, values);

/** Adds its two arguments for 28 gas, and `waste` more. The example makes ten calls. */
export const adder = (waste = 0) => `${"5b".repeat(waste)} 600435 602435 01 5f52 6020 5f f3`;
export const gasOf = (waste) => 10 * (28 + waste);

/** The example, with a Commitments contract of its own, and a way to get entries ready for it. */
export async function prepareContest(chain) {
  const commitments = await chain.deploy("contracts/Commitments.sol", "Commitments");
  const config = readFileSync("config/examples/gas-contest.yaml", "utf8").replace(ZeroAddress, commitments.target);

  /** Commits from another account than the claimer's, deploys, and lets blocks pass. */
  async function prepare(code, { recipient = ZeroAddress, wait = 64, deploy = true } = {}) {
    const [wallet, salt] = [await chain.wallet(), hexlify(randomBytes(32))];
    const solution = deploy === true ? await deployCode(chain, code) : deploy;
    const key = keccak256(encode(["address", "bytes32", "bytes32"], [wallet.address, keccak256(bytes(code)), salt]));
    await chain.mined(commitments.commit(key));
    // The request makes one more block.
    await chain.rpc("anvil_mine", wait - 1);
    const input = encode(["address", "bytes32", "address"], [solution, salt, recipient]);
    return { wallet, claimer: wallet.address.toLowerCase(), input };
  }
  return { config, prepare };
}
