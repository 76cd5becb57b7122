import { AbiCoder, Contract, ContractFactory, encodeBytes32String, JsonRpcProvider, parseEther, Wallet } from "ethers";
import { encode } from "cborg";
import { compileSolidity } from "../../scripts/solidity.js";
import { startServer } from "../../test/support/server.js";
import { observe } from "../chain.js";
import { exchanges } from "../exchange.js";
import { CONSUMERS, isPass } from "./callback.js";
import { startPeer } from "./service.js";

export const name = "Chainlink Functions, local testnet";

const SUBSCRIPTION = 1;
const sourceFor = (api) =>
  `const r=await Functions.makeHttpRequest({url:"${api}/runners/"+args[0]});return Functions.encodeUint256(+(r.data.km>=100))`;

async function measureOn({ url, privateKey, router, link, donId }, api, sizes) {
  const provider = new JsonRpcProvider(url, undefined, { cacheTimeout: -1, batchMaxCount: 1 });
  // The admin's key also sends the results, so the requests come from another.
  const [admin, user] = [new Wallet(privateKey, provider), Wallet.createRandom(provider)];
  const view = await observe(url);
  try {
    const { abi, bytecode } = compileSolidity(CONSUMERS).FunctionsConsumer;
    await admin.sendTransaction({ to: user, value: parseEther("10") });
    const consumer = await new ContractFactory(abi, bytecode, user).deploy(router);
    const at = (address, signature) => new Contract(address, [`function ${signature}`], admin);
    await at(router, "createSubscriptionWithConsumer(address)").createSubscriptionWithConsumer(consumer);
    const funds = [parseEther("1000"), AbiCoder.defaultAbiCoder().encode(["uint64"], [SUBSCRIPTION])];
    await at(link, "transferAndCall(address, uint256, bytes)").transferAndCall(router, ...funds);

    const request = encode({ codeLocation: 0, codeLanguage: 0, source: sourceFor(api), args: [user.address] });
    // The router refuses a result that costs more than was set aside at the request's gas price.
    const price = { gasLimit: 1_000_000, gasPrice: 2n * 10n ** 10n };
    const ask = () => consumer.ask(SUBSCRIPTION, request, encodeBytes32String(donId), price);
    return await exchanges(view, sizes.peerSingles, ask, isPass);
  } finally {
    view.close();
    provider.destroy();
  }
}

export async function measure(sizes) {
  const api = await startServer(() => ({ json: { km: 120 } }));
  let testnet;
  try {
    testnet = await startPeer("functions-process.js", {});
    return await measureOn(testnet.ready, api.url, sizes);
  } finally {
    await Promise.all([testnet?.stop(), api.stop()]);
  }
}
