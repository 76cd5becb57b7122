import { createRequire } from "node:module";
import { DAY, mineAt, timeOf } from "../support/contracts.js";
import { COIN, functionsOn, GWEI } from "../support/functions.js";
import { until } from "../support/until.js";
import { newAddress, startWorld } from "../support/world.js";

// Its index loads native modules that these parts do not need.
const require = createRequire(createRequire(import.meta.url).resolve("@chainlink/functions-toolkit"));
const { SubscriptionManager } = require("./SubscriptionManager.js");
const { ResponseListener } = require("./ResponseListener.js");
const { buildRequestCBOR } = require("./buildRequestCBOR.js");
const { decodeResult } = require("./decodeResult.js");
const { fetchRequestCommitment } = require("./fetchRequestCommitment.js");
const { providers, Wallet } = require("ethers");

let world, functions, provider, functionsRouterAddress;

beforeAll(async () => {
  world = await startWorld();
  functions = functionsOn(world.chain, world);
  functionsRouterAddress = functions.address;
  provider = new providers.StaticJsonRpcProvider(world.chain.url);
  provider.pollingInterval = 50;
  // By default it reads only the last ten blocks' logs, which here are one second's.
  provider._maxFilterBlockRange = 1e6;
  // The toolkit's ethers waits for a new block before it looks at a transaction again.
  world.keepMining(100);
});
afterAll(() => (provider.removeAllListeners(), world.stop()));

async function managerOf({ privateKey }) {
  const signer = new Wallet(privateKey, provider);
  const manager = new SubscriptionManager({ signer, linkTokenAddress: newAddress(), functionsRouterAddress });
  await manager.initialize();
  return manager;
}

function nextLookAtLogs() {
  return new Promise((resolve) => {
    provider.on(
      "debug",
      ({ action, request }) => action === "request" && request.method === "eth_getLogs" && resolve(),
    );
  });
}

test("SubscriptionManager creates, changes, transfers and cancels a subscription", async () => {
  const [first, second] = [await world.chain.wallet(), await world.chain.wallet()];
  const [manager, heir] = [await managerOf(first), await managerOf(second)];
  const [dropped, kept, refundAddress] = [newAddress(), second.address, newAddress()];
  const subscriptionId = await manager.createSubscription({ consumerAddress: dropped });
  expect(await manager.createSubscription()).toBe(subscriptionId + 1);
  await manager.addConsumer({ subscriptionId, consumerAddress: kept });
  await manager.removeConsumer({ subscriptionId, consumerAddress: dropped });
  await world.chain.mined(functions.router.fundSubscription(subscriptionId, { value: COIN }));
  await manager.requestSubscriptionTransfer({ subscriptionId, newOwner: second.address });
  expect(await manager.getSubscriptionInfo(subscriptionId)).toMatchObject({
    ...{ balance: COIN, blockedBalance: 0n, consumers: [kept] },
    ...{ owner: first.address, proposedOwner: second.address },
  });

  await heir.acceptSubTransfer({ subscriptionId });
  await heir.cancelSubscription({ subscriptionId, refundAddress });
  expect(await world.chain.provider.getBalance(refundAddress)).toBe(COIN);
  await expect(heir.getSubscriptionInfo(subscriptionId)).rejects.toThrow("InvalidSubscription");
});

test("SubscriptionManager estimates what a request reserves, and times it out by its commitment", async () => {
  const sub = await functions.subscribe();
  const [manager, requestId, donId] = [await managerOf(sub.owner), await sub.send(), "fun-base-sepolia-1"];
  const { maxGasPrice } = await functions.eventOf(functions.router, "RequestCounted", requestId);
  const estimate = { donId, subscriptionId: sub.id, callbackGasLimit: 100_000, gasPriceWei: maxGasPrice };
  expect(maxGasPrice).toBeGreaterThan(2n * GWEI);
  expect(await manager.estimateFunctionsRequestCost(estimate)).toBe((await sub.read()).blockedBalance);

  await mineAt(world.chain, (await timeOf(world.chain)) + DAY + 60);
  const toBlock = await world.chain.provider.getBlockNumber();
  await provider.waitForTransaction((await world.chain.mined(functions.router.createSubscription())).hash, 3);
  const commitment = await fetchRequestCommitment({ requestId, provider, functionsRouterAddress, donId, toBlock });
  await manager.timeoutRequests({ requestCommitments: [commitment] });
  expect((await sub.read()).blockedBalance).toBe(0n);
});

test("ResponseListener hears the service's answers to buildRequestCBOR's requests, and decodeResult reads them", async () => {
  await world.start({ ORACLE_FUNCTIONS_ROUTER: functionsRouterAddress });
  const sub = await functions.subscribe();

  async function hear(code, args) {
    const listener = new ResponseListener({ provider, functionsRouterAddress });
    // The listener hears nothing from before its first look at the logs, so the source waits for that.
    world.answer = async () => {
      await until("the listener listens", () => listener.functionsRouter.listenerCount("RequestProcessed") > 0);
      await nextLookAtLogs();
      return { json: {} };
    };
    const source = `await fetch("${world.api.url}"); ${code}`;
    const data = buildRequestCBOR({ codeLocation: 0, codeLanguage: 0, source, args });
    const { hash } = await world.chain.mined(sub.consumer.send(data, sub.id, 100_000));
    // Its check for reorgs would outlive a time-out, and the chain, and then throw in another file's tests.
    const checkIntervalMs = 3_600_000;
    return listener.listenForResponseFromTransaction(hash, 60_000, 1, checkIntervalMs);
  }

  const number = await hear("return Functions.encodeInt256(Number(args[0]))", ["-42"]);
  expect(number).toMatchObject({ subscriptionId: Number(sub.id), errorString: "", fulfillmentCode: 0 });
  expect(decodeResult(number.responseBytesHexstring, "int256")).toBe(-42n);
  expect(number.totalCostInJuels).toBe(COIN - (await sub.read()).balance);
  const text = await hear("return Functions.encodeString(args[0])", ["héllo"]);
  expect(decodeResult(text.responseBytesHexstring, "string")).toBe("héllo");
  expect(await hear("throw Error('no luck')")).toMatchObject({ responseBytesHexstring: "0x", errorString: "no luck" });
});
