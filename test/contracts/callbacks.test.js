import { Contract, dataLength } from "ethers";
import { deployContracts } from "#src/deploy/deploy.js";
import { validatorOracleAbi } from "#src/generated/abis.js";
import { explainRevert } from "#src/sdk/client/reverts.js";
import { startChain } from "../support/chain.js";
import { ask, CONFIG, passOf, revertOf, STATUS, statusOf } from "../support/contracts.js";
import { deployPlatform, eventsOf } from "../support/platform.js";

const MODE = { accept: 0, revert: 1, burnGas: 2, revertWithMegabyte: 3, returnMegabyte: 4, reenter: 5 };
// Enough for a callback to fill a megabyte of memory, and to reach `submit` again.
const CALLBACK_GAS = 2_500_000;
let chain, platform, oracle, challenge, receiver, id;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain, { callbackGas: CALLBACK_GAS });
  ({ oracle } = platform);
  receiver = await chain.deploy("test/fixtures/Receivers.sol", "Receiver");
  const created = await chain.mined(oracle.connect(platform.admins[1]).createInstance(1, CONFIG, receiver));
  id = eventsOf(created, oracle, "InstanceConfigured")[0].validationId;
});
beforeEach(async () => (challenge = await platform.challenge(CONFIG)));
afterAll(() => chain.stop());

const behave = (mode, reentry = "0x") => chain.mined(receiver.set(MODE[mode], reentry));

test.each([
  ["revert", STATUS.undelivered, [100]],
  ["burnGas", STATUS.undelivered, [0]],
  ["revertWithMegabyte", STATUS.undelivered, [256]],
  ["returnMegabyte", STATUS.passed, []],
])("a callback in the mode %s harms no other result of its batch", async (mode, status, reasonLengths) => {
  await behave(mode);
  const [before, bad, after] = [
    await ask(platform, challenge),
    await ask(platform, id),
    await ask(platform, challenge),
  ];
  const receipt = await platform.submit([before, bad, after].map(passOf));
  expect(await platform.paid(challenge)).toEqual([before.claimer, after.claimer]);
  expect([await statusOf(platform, bad), await platform.state(id, bad.claimer)]).toEqual([status, "SUCCESS"]);
  expect(eventsOf(receipt, oracle, "DeliveryFailed").map(({ reason }) => dataLength(reason))).toEqual(reasonLengths);
  expect(Number(receipt.gasUsed)).toBeLessThan(CALLBACK_GAS + 300_000);
});

test("a pass whose callback reverted stands, and anyone can deliver it, once", async () => {
  await behave("revert");
  const { claimer, ...request } = await ask(platform, id);
  const [failure] = eventsOf(await platform.submit([passOf({ ...request, claimer })]), oracle, "DeliveryFailed");
  expect(explainRevert(failure.reason).message).toContain("not today");
  expect(await oracle.hasPassed(id, claimer)).toBe(true);
  expect(await revertOf(oracle.connect(chain.provider).preValidation.staticCall(id, "0x", { from: claimer }))).toBe(
    "AlreadyPassed",
  );

  const anyone = oracle.connect(await chain.wallet());
  expect(await revertOf(anyone.deliver(id, claimer))).toBe("CallbackReverted");
  await behave("accept");
  const receipt = await chain.mined(anyone.deliver(id, claimer));
  expect([eventsOf(receipt, receiver, "Received").length, eventsOf(receipt, oracle, "PassDelivered").length]).toEqual([
    1, 1,
  ]);
  expect(await revertOf(anyone.deliver(id, claimer))).toBe("NothingToDeliver");
});

test("nothing but an undelivered pass can be delivered", async () => {
  const [pending, failed, paid] = [
    await ask(platform, challenge),
    await ask(platform, challenge),
    await ask(platform, challenge),
  ];
  await platform.submit([{ ...failed, outcome: "fail" }, passOf(paid)]);
  for (const { claimer } of [pending, failed, paid, { claimer: platform.address }]) {
    expect(await revertOf(oracle.deliver(challenge, claimer))).toBe("NothingToDeliver");
  }
});

test.each(["submit", "deliver"])("no gas limit lets the sender of %s starve a callback", async (method) => {
  const request = await ask(platform, id);
  if (method === "deliver") await behave("revert").then(() => platform.submit([passOf(request)]));
  await behave("accept");
  const args = method === "submit" ? platform.sign([passOf(request)]) : [id, request.claimer];
  let [refused, taken] = [100_000, 2 * CALLBACK_GAS];
  while (taken - refused > 1) {
    const gasLimit = (refused + taken) >> 1;
    const outcome = await revertOf(oracle[method].staticCall(...args, { gasLimit }));
    expect(["no revert", "NotEnoughGasForCallback"]).toContain(outcome);
    [refused, taken] = outcome === "no revert" ? [refused, gasLimit] : [gasLimit, taken];
  }
  const [{ gasLeft }] = eventsOf(await chain.mined(oracle[method](...args, { gasLimit: taken })), receiver, "Received");
  expect(Number(gasLeft)).toBeGreaterThan(CALLBACK_GAS - 1000);
});

test("a callback that sends its own result again is told of the pass once", async () => {
  const args = platform.sign([passOf(await ask(platform, id))]);
  await behave("reenter", oracle.interface.encodeFunctionData("submit", args));
  const receipt = await chain.mined(oracle.submit(...args));
  expect(eventsOf(receipt, receiver, "Reentered").map(({ succeeded }) => succeeded)).toEqual([true]);
  expect(eventsOf(receipt, receiver, "Received")).toHaveLength(1);
});

test("a callback cannot make a later pass of its batch fail by sending it with too little gas", async () => {
  const [own, other] = [await ask(platform, id), await ask(platform, challenge)];
  const args = platform.sign([own, other].map(passOf));
  await behave("reenter", oracle.interface.encodeFunctionData("submit", args));
  await chain.mined(oracle.submit(...args));
  expect(await platform.paid(challenge)).toEqual([other.claimer]);
});

test("a callback that asks for its own delivery gets none", async () => {
  const request = await ask(platform, id);
  await behave("revert");
  await platform.submit([passOf(request)]);
  await behave("reenter", oracle.interface.encodeFunctionData("deliver", [id, request.claimer]));
  const receipt = await chain.mined(oracle.deliver(id, request.claimer, { gasLimit: 15_000_000 }));
  expect(eventsOf(receipt, receiver, "Received")).toHaveLength(1);
});

describe("another project's manager", () => {
  /** Passes a new claimer of instance 1 on an oracle contract of this manager's. */
  async function passOn(name, prepare = () => {}) {
    const manager = await chain.deploy("test/fixtures/Managers.sol", name);
    const claimer = await chain.wallet();
    const deployed = await deployContracts({
      wallet: claimer,
      manager: manager.target,
      signers: [platform.keys[0].address],
    });
    const theirs = new Contract(deployed.oracle, validatorOracleAbi, claimer);
    await chain.mined(manager.configure(theirs, 1, CONFIG));
    await prepare(manager);
    const [{ requestId }] = eventsOf(await chain.mined(theirs.preValidation(1, "0x")), theirs, "ValidationRequested");
    const args = platform.sign([passOf({ requestId, validationId: 1, claimer })], undefined, {
      verifyingContract: deployed.oracle,
    });
    return { manager, theirs, claimer, receipt: await chain.mined(theirs.submit(...args)) };
  }
  const paidFrom = (receipt, manager) => eventsOf(receipt, manager, "Paid").map((paid) => paid.challenge);

  test("is paid through when it has no lookup, or its lookup gives the instance's id", async () => {
    const plain = await passOn("TrustingManager");
    const looked = await passOn("LookupManager", (manager) => chain.mined(manager.point(platform.validatorUID, 1, 1)));
    for (const { receipt, manager } of [plain, looked]) expect(paidFrom(receipt, manager)).toEqual([1n]);
  });

  test("is not called while it would pay from challenge 0, or from any other", async () => {
    const { manager, theirs, claimer, receipt } = await passOn("LookupManager");
    expect(paidFrom(receipt, manager)).toEqual([]);
    expect(explainRevert(eventsOf(receipt, theirs, "DeliveryFailed")[0].reason).errorName).toBe("WrongChallenge");
    await chain.mined(manager.point(platform.validatorUID, 1, 2));
    expect(await revertOf(theirs.deliver(1, claimer))).toBe("CallbackReverted");
    await chain.mined(manager.point(platform.validatorUID, 1, 1));
    expect(paidFrom(await chain.mined(theirs.deliver(1, claimer)), manager)).toEqual([1n]);
  });
});
