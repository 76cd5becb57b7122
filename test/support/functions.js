import { Contract, hexlify, Signature, toUtf8Bytes, TypedDataEncoder } from "ethers";
import { functionsRouterAbi } from "#src/generated/abis.js";
import { eventsOf } from "./platform.js";
import { until } from "./until.js";

export const COIN = 10n ** 18n;
export const GWEI = 10n ** 9n;
export const MANNER = { sound: 0, reverts: 1, burnsGas: 2, returnsMegabyte: 3, callsRouter: 4 };
export const hexOf = (text) => hexlify(toUtf8Bytes(text));
export const textOf = (hex) => Buffer.from(hex.slice(2), "hex").toString();

const RESULT_TYPES = {
  Results: [{ name: "results", type: "Result[]" }],
  Result: [
    { name: "requestId", type: "bytes32" },
    { name: "failed", type: "bool" },
    { name: "answer", type: "bytes" },
  ],
};

/** The router of a platform of `deployPlatform`. It sends as the platform's owner. */
export function functionsOn(chain, platform) {
  const { functionsRouter: address, chainId } = platform;
  const router = new Contract(address, functionsRouterAbi, platform.owner);

  /** The arguments of the event `name` for a request, if there is one yet. */
  async function eventOf(contract, name, requestId) {
    return (await contract.queryFilter(contract.filters[name](requestId), 0))[0]?.args;
  }

  /** A new owner's subscription, with a consumer of its own. */
  async function subscribe(balance = COIN) {
    const owner = await chain.wallet();
    const consumer = await chain.deploy("test/fixtures/Consumers.sol", "Consumer", [address], owner);
    const own = router.connect(owner);
    const created = await chain.mined(own.createSubscriptionWithConsumer(consumer));
    const id = eventsOf(created, router, "SubscriptionCreated")[0].subscriptionId;
    await chain.mined(own.fundSubscription(id, { value: balance }));
    const idOf = async (sending) => (await chain.mined(sending)).logs[0].topics[1];
    const send = (data = "0x01", gas = 100_000) => idOf(consumer.send(data, id, gas));
    const ask = (source, { args = [], bytesArgs = [], withSecrets = false } = {}) =>
      idOf(consumer.ask(source, args, bytesArgs, withSecrets, id));

    /** Waits for what the consumer is told of a request. */
    async function answer(asking) {
      const requestId = await asking;
      const { response, err } = await until("the consumer is answered", () => eventOf(consumer, "Answered", requestId));
      return { response, error: textOf(err) };
    }
    return { id, owner, router: own, consumer, send, ask, answer, read: () => router.getSubscription(id) };
  }

  /** The arguments of `submit`. A bare id stands for a response of one byte. */
  function sign(given, signing = platform.keys, domainChanges = {}) {
    const results = given.map((result) => ({
      failed: false,
      answer: "0x01",
      ...(typeof result === "string" ? { requestId: result } : result),
    }));
    const domain = { name: "FunctionsRouter", version: "1", chainId, verifyingContract: address, ...domainChanges };
    const digest = TypedDataEncoder.hash(domain, RESULT_TYPES, { results });
    const ascending = signing.toSorted((a, b) => (a.address.toLowerCase() < b.address.toLowerCase() ? -1 : 1));
    return [results, ascending.map((key) => Signature.from(key.signingKey.sign(digest)).serialized)];
  }

  /** The name of the router's error with which a call of ethers reverts; "no revert" when it succeeds. */
  const refusalOf = (call) =>
    call.then(
      () => "no revert",
      ({ data }) => (router.interface.parseError(data) ?? platform.oracle.interface.parseError(data)).name,
    );

  return { address, router, subscribe, sign, refusalOf, eventOf };
}
