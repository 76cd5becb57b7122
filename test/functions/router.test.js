import { AbiCoder, encodeBytes32String, keccak256, Wallet, ZeroAddress, ZeroHash } from "ethers";
import { startChain } from "../support/chain.js";
import { DAY, mineAt, setNextTime, STATUS, timeOf } from "../support/contracts.js";
import { COIN, functionsOn, MANNER, textOf } from "../support/functions.js";
import { deployPlatform, eventsOf } from "../support/platform.js";

let chain, platform, functions, router, refusalOf, sub;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain, { signers: 2, threshold: 2 });
  functions = functionsOn(chain, platform);
  ({ router, refusalOf } = functions);
});
beforeEach(async () => (sub = await functions.subscribe()));
afterAll(() => chain.stop());

const submit = (results) => chain.mined(router.submit(...functions.sign(results), { gasLimit: 12_000_000 }));
const statusOf = async (requestId) => BigInt(await router.getStatuses([requestId]));
const answersOf = (receipt) => eventsOf(receipt, sub.consumer, "Answered");
const expiryOf = async (requestId) =>
  (await functions.eventOf(router, "OracleRequest", requestId)).commitment.timeoutTimestamp;

test("a request's id binds the chain, the router, the owner and the whole request, and never comes twice", async () => {
  const hash = (types, values) => keccak256(AbiCoder.defaultAbiCoder().encode(types.split(" "), values));
  const content = hash("bytes32 uint16 uint32 bytes32", [
    keccak256("0x01"),
    1,
    100_000,
    encodeBytes32String("fun-test-1"),
  ]);
  const named = [platform.chainId, router.target, sub.id, sub.owner.address, sub.consumer.target];
  const idOf = (nonce) => hash("uint256 address uint64 address address uint64 bytes32", [...named, nonce, content]);
  const before = (await router.getCounters()).requests;

  expect(await sub.send()).toBe(idOf(1));
  await chain.mined(sub.router.removeConsumer(sub.id, sub.consumer));
  await chain.mined(sub.router.addConsumer(sub.id, sub.consumer));
  expect(await sub.send()).toBe(idOf(2));
  expect((await functions.eventOf(router, "RequestCounted", idOf(2))).sequence).toBe(before + 2n);
  expect([...(await router.getCounters())]).toEqual([...(await platform.oracle.getCounters()), before + 2n]);
});

test("refuses a request that is not a consumer's, is out of bounds, or cannot be paid for", async () => {
  const [other, poor] = [await functions.subscribe(), await functions.subscribe(1000n)];
  const asking = (data, id, gas, { consumer } = sub) => refusalOf(consumer.send.staticCall(data, id, gas));
  expect(await asking("0x01", other.id, 1)).toBe("InvalidConsumer");
  expect(await asking("0x01", 9999, 1)).toBe("InvalidSubscription");
  expect(await asking("0x", sub.id, 1)).toBe("EmptyRequestData");
  expect(await asking(new Uint8Array(32_769), sub.id, 1)).toBe("RequestTooLong");
  expect(await asking("0x01", sub.id, 2_500_001)).toBe("GasLimitTooBig");
  expect(await asking(new Uint8Array(32_768), sub.id, 2_500_000)).toBe("no revert");
  expect(await asking("0x01", poor.id, 1, poor)).toBe("InsufficientBalance");

  await chain.mined(platform.oracle.setPaused(true));
  const paused = await asking("0x01", sub.id, 1);
  await chain.mined(platform.oracle.setPaused(false));
  expect(paused).toBe("RequestsPaused");
});

test("open requests cannot reserve the same coins twice", async () => {
  await sub.send();
  const tight = await functions.subscribe(((await sub.read()).blockedBalance * 11n) / 10n);
  await tight.send();
  expect(await refusalOf(tight.send())).toBe("InsufficientBalance");
});

test("a request needs the same gas whether or not it expires later than the last", async () => {
  await sub.send();
  const gasOfOne = async () => (await chain.mined(sub.consumer.send("0x01", sub.id, 1, { gasLimit: 500_000 }))).gasUsed;
  await mineAt(chain, (await timeOf(chain)) + 10);
  const later = await gasOfOne();
  await chain.mined(platform.oracle.setTerms(0, 60));
  const sooner = await gasOfOne();
  await chain.mined(platform.oracle.setTerms(0, DAY));
  expect(sooner).toBe(later);
});

test("takes only what enough of the oracle's signers have signed for this router", async () => {
  const requestId = await sub.send();
  const { sign } = functions;
  const trying = (...args) => refusalOf(router.submit.staticCall(...args));
  const [[result], signatures] = sign([requestId]);
  expect(await trying([result], signatures)).toBe("no revert");
  expect(await trying([result], signatures.slice(1))).toBe("TooFewSignatures");
  expect(await trying([result], [])).toBe("TooFewSignatures");
  expect(await trying([result], [signatures[0], signatures[0]])).toBe("SignaturesOutOfOrder");
  for (const change of [{ failed: true }, { answer: "0x02" }, { requestId: await sub.send() }]) {
    expect(await trying([{ ...result, ...change }], signatures)).toBe("NotASigner");
  }
  for (const domain of [{ chainId: 1 }, { verifyingContract: platform.address }, { name: "ValidatorOracle" }]) {
    expect(await trying(...sign([requestId], platform.keys, domain))).toBe("NotASigner");
  }
  expect(await trying(...sign([requestId], [platform.keys[0], Wallet.createRandom()]))).toBe("NotASigner");
});

test("answers a request once, and skips results that are stale, repeated or unknown", async () => {
  const [first, second] = [await sub.send(), await sub.send()];
  expect(answersOf(await submit([first, first]))).toHaveLength(1);
  const again = await submit([{ requestId: first, failed: true }, ZeroHash, second]);
  expect(answersOf(again).map(({ requestId }) => requestId)).toEqual([second]);
  const { balance, blockedBalance } = await sub.read();
  expect((await submit([first, second])).logs).toEqual([]);
  expect([(await sub.read()).balance, blockedBalance, await statusOf(first)]).toEqual([balance, 0n, STATUS.passed]);
});

test("a failed run never reaches a consumer with an empty error, or with a response", async () => {
  const results = [];
  for (const answer of ["0x", "0x41"]) results.push({ requestId: await sub.send(), failed: true, answer });
  expect(answersOf(await submit(results)).map(({ response, err }) => [response, textOf(err)])).toEqual([
    ["0x", "the request failed"],
    ["0x", "A"],
  ]);
  expect(await statusOf(results[0].requestId)).toBe(STATUS.errored);
});

test("a callback that reverts, burns its gas or returns a megabyte harms no other, and still pays", async () => {
  const requestIds = [];
  for (const manner of [MANNER.reverts, MANNER.burnsGas, MANNER.returnsMegabyte]) {
    const bad = await functions.subscribe();
    await chain.mined(bad.consumer.behave(manner, "0x"));
    requestIds.push(await bad.send("0x01", manner === MANNER.returnsMegabyte ? 2_500_000 : 100_000));
  }
  const receipt = await submit([...requestIds, await sub.send()]);
  const processed = eventsOf(receipt, router, "RequestProcessed");
  expect(processed.map((event) => [event.resultCode, event.callbackReturnData.length / 2 - 1])).toEqual([
    [1n, 100],
    [1n, 0],
    [0n, 132],
    [0n, 0],
  ]);
  expect([answersOf(receipt).length, await statusOf(requestIds[0])]).toEqual([1, STATUS.undelivered]);
  expect(processed[1].totalCostJuels).toBeGreaterThan(100_000n * receipt.gasPrice);
  expect(processed[3].totalCostJuels).toBeLessThan(70_000n * receipt.gasPrice);
});

test("a sender cannot starve a callback: the least gas that settles a request gives it the whole allowance", async () => {
  const [generous, mean] = [await sub.send("0x01", 2_000_000), await sub.send("0x01", 2_000_000)];
  const [{ gasLeft: whole }] = answersOf(await submit([generous]));
  const signed = functions.sign([mean]);
  const settles = (gasLimit) =>
    router.submit.staticCall(...signed, { gasLimit }).then(
      () => true,
      () => false,
    );
  let [short, enough] = [100_000, 3_000_000];
  while (enough - short > 1) {
    const gasLimit = (short + enough) >> 1;
    if (await settles(gasLimit)) enough = gasLimit;
    else short = gasLimit;
  }
  expect(await refusalOf(router.submit.staticCall(...signed, { gasLimit: short }))).toBe("NotEnoughGasForCallback");
  expect(answersOf(await chain.mined(router.submit(...signed, { gasLimit: enough })))[0].gasLeft).toBe(whole);
});

test("a callback may ask again, but can neither cancel its subscription nor submit", async () => {
  const { consumer } = sub;
  const encode = (...call) => router.interface.encodeFunctionData(...call);
  await chain.mined(sub.router.proposeSubscriptionOwnerTransfer(sub.id, consumer));
  await chain.mined(consumer.behave(MANNER.sound, encode("acceptSubscriptionOwnerTransfer", [sub.id])));
  await chain.mined(consumer.callRouter({ gasLimit: 500_000 }));

  const told = [];
  for (const call of [
    encode("cancelSubscription", [sub.id, sub.owner.address]),
    encode("submit", functions.sign([ZeroHash])),
    encode("sendRequest", [sub.id, "0x01", 1, 1, ZeroHash]),
  ]) {
    await chain.mined(consumer.behave(MANNER.callsRouter, call));
    const [{ ok, returned }] = eventsOf(await submit([await sub.send("0x01", 400_000)]), consumer, "RouterCalled");
    told.push(ok || router.interface.parseError(returned).name);
  }
  expect(told).toEqual(["CannotRemoveWithPendingRequests", "ReentrancyGuardReentrantCall", true]);
});

test("a request is answered up to its last second; after that its reservation can be freed, once", async () => {
  const [punctual, late] = [await sub.send(), await sub.send()];
  const { requestedAt } = await functions.eventOf(router, "RequestCounted", late);
  expect(await expiryOf(late)).toBe(requestedAt + BigInt(DAY));
  await setNextTime(chain, await expiryOf(punctual));
  expect(await refusalOf(router.expire(late))).toBe("NotExpired");
  expect(answersOf(await submit([punctual]))).toHaveLength(1);

  await mineAt(chain, (await expiryOf(late)) + 1n);
  const { balance } = await sub.read();
  expect([await statusOf(late), (await submit([late])).logs]).toEqual([STATUS.expired, []]);
  await chain.mined(router.expire(late));
  expect((await sub.read()).toObject()).toMatchObject({ balance, blockedBalance: 0n });
  for (const requestId of [late, punctual, ZeroHash])
    expect(await refusalOf(router.expire(requestId))).toBe("NotExpired");
});

test("cancelling waits for open requests, and then pays out all, once", async () => {
  const requestId = await sub.send();
  const to = Wallet.createRandom().address;
  const cancelling = (recipient = to) => sub.router.cancelSubscription(sub.id, recipient);
  expect(await refusalOf(cancelling())).toBe("CannotRemoveWithPendingRequests");
  await mineAt(chain, (await expiryOf(requestId)) + 1n);
  expect(await refusalOf(cancelling(ZeroAddress))).toBe("InvalidRecipient");
  await chain.mined(cancelling());
  await chain.mined(router.expire(requestId));
  expect(await chain.provider.getBalance(to)).toBe(COIN);
  for (const call of [cancelling, sub.read, sub.send, () => router.fundSubscription(sub.id, { value: 1 })]) {
    expect(await refusalOf(call())).toBe("InvalidSubscription");
  }
});

test("a consumer that is removed can ask no more, and what it had asked is answered", async () => {
  const requestId = await sub.send();
  await chain.mined(sub.router.removeConsumer(sub.id, sub.consumer));
  expect(await refusalOf(sub.send())).toBe("InvalidConsumer");
  expect(await refusalOf(sub.router.removeConsumer(sub.id, sub.consumer))).toBe("InvalidConsumer");
  expect(answersOf(await submit([requestId]))).toHaveLength(1);
});

test("only a subscription's owner manages it, and not even the oracle's owner can", async () => {
  const { address } = platform.owner;
  for (const method of ["addConsumer", "removeConsumer", "cancelSubscription", "proposeSubscriptionOwnerTransfer"]) {
    expect(await refusalOf(router[method](sub.id, address))).toBe("MustBeSubscriptionOwner");
  }
  expect(await refusalOf(router.acceptSubscriptionOwnerTransfer(sub.id))).toBe("MustBeProposedOwner");
  expect(await refusalOf(sub.router.setTerms(0, 0, 256))).toBe("OwnableUnauthorizedAccount");
  expect(await refusalOf(router.setTerms(0, 0, 255))).toBe("InvalidResponseLimit");
});
