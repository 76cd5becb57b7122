import { ContractFactory, JsonRpcProvider, toQuantity, Wallet } from "ethers";
import { startAnvil } from "#src/dev/anvil.js";
import { compileSolidity } from "../../scripts/solidity.js";
import { until } from "./until.js";

/** A real anvil on a free loopback port. */
export async function startChain(flags = []) {
  const anvil = await startAnvil({ port: 0, flags });
  const provider = new JsonRpcProvider(anvil.url, undefined, {
    staticNetwork: true,
    batchMaxCount: 1,
    cacheTimeout: -1,
    pollingInterval: 20,
  });
  const rpc = (method, ...params) => provider.send(method, params);

  /** A new account with 10,000 coins. */
  async function wallet() {
    const made = new Wallet(Buffer.from(crypto.getRandomValues(new Uint8Array(32))).toString("hex"), provider);
    await rpc("anvil_setBalance", made.address, toQuantity(10n ** 22n));
    return made;
  }

  /** Deploys the contract `name` of a Solidity file, named from the project's root. */
  async function deploy(file, name, args = [], from) {
    const { abi, bytecode } = compileSolidity(file)[name];
    const contract = await new ContractFactory(abi, bytecode, from ?? (await wallet())).deploy(...args);
    await mined(contract.deploymentTransaction());
    return contract;
  }

  /** The receipt of a transaction that must succeed. Unlike `wait`, it cannot miss the block. */
  async function mined(sending) {
    const { hash } = await sending;
    const receipt = await until("a transaction is mined", () => provider.getTransactionReceipt(hash));
    if (receipt.status !== 1) throw new Error(`the transaction ${hash} reverted`);
    return receipt;
  }

  async function stop() {
    provider.destroy();
    await anvil.stop();
  }
  return { url: anvil.url, provider, rpc, wallet, deploy, mined, stop };
}
