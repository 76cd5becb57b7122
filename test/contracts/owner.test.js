import { ZeroAddress } from "ethers";
import { startChain } from "../support/chain.js";
import { ask, CONFIG, DAY, mineAt, newAddress, passOf, revertOf, STATUS, statusOf } from "../support/contracts.js";
import { deployPlatform, eventsOf } from "../support/platform.js";

const FEE = 1000n;
let chain, platform, oracle, id, snapshot;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain);
  ({ oracle } = platform);
  id = await platform.challenge(CONFIG);
});
beforeEach(async () => (snapshot = await chain.rpc("evm_snapshot")));
afterEach(() => chain.rpc("evm_revert", snapshot));
afterAll(() => chain.stop());

describe("the owner", () => {
  test("is the only one who can change signers, terms, the pause, fees and ownership", async () => {
    for (const other of [platform.keys[0], platform.admins[0]].map((wallet) => oracle.connect(wallet))) {
      const calls = [
        other.setSigners([newAddress()], 1),
        other.setTerms(1, DAY),
        other.setPaused(true),
        other.withdrawFees(newAddress()),
        other.transferOwnership(newAddress()),
        other.acceptOwnership(),
      ];
      expect(new Set(await Promise.all(calls.map(revertOf)))).toEqual(new Set(["OwnableUnauthorizedAccount"]));
    }
  });

  test("changes only when the next one accepts, and never to no one", async () => {
    const next = oracle.connect(await chain.wallet());
    expect(await revertOf(oracle.renounceOwnership())).toBe("OwnerRequired");
    await chain.mined(oracle.transferOwnership(next.runner));
    expect(await revertOf(next.setPaused(true))).toBe("OwnableUnauthorizedAccount");
    await chain.mined(next.acceptOwnership());
    expect(await revertOf(oracle.setPaused(true))).toBe("OwnableUnauthorizedAccount");
    expect(await revertOf(next.setPaused(true))).toBe("no revert");
  });

  test("rotates the signers: the old key is void, and the new ones settle what was open", async () => {
    const result = passOf(await ask(platform, id));
    const next = [await chain.wallet(), await chain.wallet()];
    await chain.mined(oracle.setSigners(next, 2));
    expect(await revertOf(platform.submit([result]))).toBe("NotASigner");
    expect(await revertOf(platform.submit([result], [next[0]]))).toBe("TooFewSignatures");
    await platform.submit([result], next);
    expect(await platform.paid(id)).toEqual([result.claimer]);
  });

  test("raises the threshold for a signer who stays, too", async () => {
    await chain.mined(oracle.setSigners([platform.keys[0], newAddress()], 2));
    expect(await revertOf(platform.submit([passOf(await ask(platform, id))]))).toBe("TooFewSignatures");
  });

  test("cannot set signers or a lifetime that cannot work", async () => {
    const signer = newAddress();
    expect(await revertOf(oracle.setSigners([], 0))).toBe("InvalidThreshold");
    expect(await revertOf(oracle.setSigners([signer], 2))).toBe("InvalidThreshold");
    expect(await revertOf(oracle.setSigners(Array.from({ length: 32 }, newAddress), 1))).toBe("InvalidThreshold");
    expect(await revertOf(oracle.setSigners([signer, signer], 2))).toBe("InvalidSigner");
    expect(await revertOf(oracle.setSigners([ZeroAddress], 1))).toBe("InvalidSigner");
    expect(await revertOf(oracle.setTerms(0, 59))).toBe("InvalidLifetime");
    expect(await revertOf(oracle.setTerms(0, 30 * DAY + 1))).toBe("InvalidLifetime");
  });
});

describe("a fee", () => {
  beforeEach(() => chain.mined(oracle.setTerms(FEE, 3600)));
  const outlive = async ({ claimer }) => mineAt(chain, (await oracle.getRequest(id, claimer)).expiresAt + 1n);

  test("is shown by getConfig only when there is one, and must be paid exactly", async () => {
    const instance = { organization: "0", configHash: CONFIG };
    expect(JSON.parse(await oracle.getConfig(id))).toEqual({ ...instance, requiredPaymentWei: "1000" });
    for (const value of [0n, FEE - 1n, FEE + 1n]) {
      expect(await revertOf(oracle.preValidation(id, "0x", { value }))).toBe("WrongFee");
    }
    await chain.mined(oracle.setTerms(0, DAY));
    expect(JSON.parse(await oracle.getConfig(id))).toEqual(instance);
  });

  test("is earned by a pass or a fail, credited back on an error, and out of the owner's reach until then", async () => {
    const claimer = await chain.wallet();
    const [passing, failing, erring] = [
      await ask(platform, id),
      await ask(platform, id),
      await ask(platform, id, claimer),
    ];
    await ask(platform, id);
    expect(await revertOf(oracle.withdrawFees(newAddress()))).toBe("NothingToWithdraw");
    const results = [passOf(passing), { ...failing, outcome: "fail" }, { ...erring, outcome: "error" }];
    await platform.submit([...results, ...results]);

    const [ofOwner, ofClaimer] = [newAddress(), newAddress()];
    expect(await revertOf(oracle.connect(claimer).withdraw(ZeroAddress))).toBe("InvalidRecipient");
    await chain.mined(oracle.withdrawFees(ofOwner));
    await chain.mined(oracle.connect(claimer).withdraw(ofClaimer));
    const balances = await Promise.all([ofOwner, ofClaimer, oracle].map((each) => chain.provider.getBalance(each)));
    expect(balances).toEqual([2n * FEE, FEE, FEE]);
    expect(await revertOf(oracle.connect(claimer).withdraw(ofClaimer))).toBe("NothingToWithdraw");
    expect(await revertOf(oracle.withdrawFees(ofOwner))).toBe("NothingToWithdraw");
  });

  test("is credited back once after expiry, at what was paid and not at today's price", async () => {
    const request = await ask(platform, id);
    await chain.mined(oracle.setTerms(5n * FEE, 60));
    expect(await revertOf(oracle.expire(id, request.claimer))).toBe("NotExpired");
    await outlive(request);
    await chain.mined(oracle.expire(id, request.claimer));
    expect(await revertOf(oracle.expire(id, request.claimer))).toBe("NotExpired");
    expect(await statusOf(platform, request)).toBe(STATUS.expired);
    await ask(platform, id, request.claimer);
    expect(await oracle.credits(request.claimer)).toBe(FEE);
  });

  test("is credited back by asking again after expiry", async () => {
    const request = await ask(platform, id);
    await outlive(request);
    const { requestId, receipt } = await platform.claim(id, request.claimer);
    expect(eventsOf(receipt, oracle, "FeeCredited")).toHaveLength(1);
    await platform.submit([{ ...request, requestId, outcome: "fail" }]);
    expect([await oracle.credits(request.claimer), await oracle.earnedFees()]).toEqual([FEE, FEE]);
  });

  test("of a settled request is not credited back when its time runs out", async () => {
    const request = await ask(platform, id);
    await platform.submit([passOf(request)]);
    await outlive(request);
    expect(await revertOf(oracle.expire(id, request.claimer))).toBe("NotExpired");
    expect(await platform.state(id, request.claimer)).toBe("SUCCESS");
  });

  test("cannot be withdrawn twice by re-entry", async () => {
    const greedy = await chain.deploy("test/fixtures/Receivers.sol", "GreedyClaimer");
    await ask(platform, id);
    const asking = oracle.interface.encodeFunctionData("preValidation", [id, "0x"]);
    const [{ requestId }] = eventsOf(
      await chain.mined(greedy.run(oracle, asking, "0x", { value: FEE })),
      oracle,
      "ValidationRequested",
    );
    await platform.submit([{ requestId, validationId: id, claimer: greedy.target, outcome: "error" }]);
    const withdrawing = oracle.interface.encodeFunctionData("withdraw", [greedy.target]);
    await chain.mined(greedy.run(oracle, withdrawing, withdrawing, { gasLimit: 1_000_000 }));
    expect([await chain.provider.getBalance(greedy), await chain.provider.getBalance(oracle)]).toEqual([FEE, FEE]);
  });
});
