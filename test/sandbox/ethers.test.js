import { AbiCoder, getBytes, id, Wallet } from "ethers";
import { startChain } from "../support/chain.js";
import { startSandbox } from "./runs.js";

const sandbox = startSandbox({ sandboxTimeout: 100_000 });
const ABI = `["function latest() view returns (int256 answer, string pair)", "function at(uint256) view returns (int256)", "error Stale(uint256)"]`;
let chain, args;

beforeAll(async () => {
  chain = await startChain();
  const feed = await chain.deploy("test/fixtures/PriceFeed.sol", "PriceFeed", [-1234]);
  args = [chain.url, await feed.getAddress()];
});
afterAll(() => Promise.all([sandbox.stop(), chain.stop()]));

test("reads a contract through a subclass of JsonRpcProvider that sends with fetch", async () => {
  const source = `
    const ethers = await import("npm:ethers@6.10.0");
    class FetchProvider extends ethers.JsonRpcProvider {
      constructor(url) {
        super(url);
        this.url = url;
      }
      async _send(payload) {
        const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(payload) };
        return (await fetch(this.url, init)).json();
      }
    }
    const { answer, pair } = await new ethers.Contract(args[1], ${ABI}, new FetchProvider(args[0])).latest();
    return ethers.getBytes(ethers.AbiCoder.defaultAbiCoder().encode(["int256", "string"], [answer, pair]));`;
  expect(await sandbox.run(source, { args })).toMatchObject({
    result: AbiCoder.defaultAbiCoder().encode(["int256", "string"], [-1234, "ETH/USD"]),
  });
});

test("decodes a revert through the plain provider", async () => {
  const source = `
    const { ethers } = await import("npm:ethers");
    const { revert } = await new ethers.Contract(args[1], ${ABI}, new ethers.JsonRpcProvider(args[0])).at(7).catch((error) => error);
    return Functions.encodeString(revert.name + revert.args[0]);`;
  expect((await sandbox.run(source, { args })).text).toBe("Stale7");
});

test("signs as ethers does outside, with a name that is put together at run time", async () => {
  const key = id("a test key");
  const source = `
    const { Wallet, getBytes, id, randomBytes } = await import("npm:" + "ethers@^6.9");
    if (randomBytes(8).length !== 8) throw Error("no randomness");
    return getBytes(await new Wallet(secrets.key).signMessage(getBytes(id("é"))));`;
  const { result } = await sandbox.run(source, { secrets: { key } });
  expect(result).toBe(await new Wallet(key).signMessage(getBytes(id("é"))));
});
