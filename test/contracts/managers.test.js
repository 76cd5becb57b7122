import { encodeBytes32String, MaxUint256, ZeroAddress } from "ethers";
import { explainRevert } from "#src/sdk/client/reverts.js";
import { startChain } from "../support/chain.js";
import { ask, CONFIG, DAY, mineAt, newAddress, passOf, revertOf, setNextTime, timeOf } from "../support/contracts.js";
import { deployPlatform, eventsOf } from "../support/platform.js";

let chain, platform, manager, token, admins;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain);
  ({ manager, token, admins } = platform);
  await chain.mined(platform.oracle.setTerms(0, 30 * DAY));
});
afterAll(() => chain.stop());

/** Passes a request, and gives the name of the error that kept it from being paid. */
async function paying(request) {
  const [failure] = eventsOf(await platform.submit([passOf(request)]), platform.oracle, "DeliveryFailed");
  return failure ? explainRevert(failure.reason).errorName : "paid";
}

describe("an organization", () => {
  async function create(name = "Runners") {
    const contract = platform.organizations.connect(await chain.wallet());
    const [{ organization }] = eventsOf(
      await chain.mined(contract.createOrganization(name)),
      contract,
      "OrganizationCreated",
    );
    return { contract, organization, admin: contract.runner.address };
  }

  test("has its creator as admin, and a name of 1 to 128 bytes", async () => {
    const { contract, organization, admin } = await create("é".repeat(64));
    expect((await contract.getOrganization(organization)).toArray(true)).toEqual(["é".repeat(64), [admin]]);
    for (const name of ["", "é".repeat(65)])
      expect(await revertOf(contract.createOrganization(name))).toBe("InvalidName");
    expect(await revertOf(contract.isAdmin(organization + 1n, admin))).toBe("UnknownOrganization");
  });

  test("is changed only by its admins, and never loses the last", async () => {
    const { contract, organization, admin } = await create();
    const second = contract.connect(await chain.wallet());
    expect(await revertOf(second.addAdmin(organization, second.runner))).toBe("NotAnAdmin");
    expect(await revertOf(second.removeAdmin(organization, admin))).toBe("NotAnAdmin");
    expect(await revertOf(contract.removeAdmin(organization, admin))).toBe("LastAdmin");
    expect(await revertOf(contract.addAdmin(organization, admin))).toBe("AlreadyAnAdmin");
    expect(await revertOf(contract.addAdmin(organization, ZeroAddress))).toBe("InvalidAdmin");

    await chain.mined(contract.addAdmin(organization, second.runner));
    await chain.mined(second.removeAdmin(organization, admin));
    expect(await revertOf(second.removeAdmin(organization, second.runner))).toBe("LastAdmin");
    expect([...(await contract.getOrganizationsOf(admin, 0, 10))]).toEqual([]);
    expect([...(await contract.getOrganizationsOf(second.runner, 0, 10))]).toEqual([organization]);
  });

  test("has at most 64 admins", async () => {
    const { contract, organization } = await create();
    for (let count = 1; count < 64; count++) await chain.mined(contract.addAdmin(organization, newAddress()));
    expect(await revertOf(contract.addAdmin(organization, newAddress()))).toBe("TooManyAdmins");
  });
});

describe("a challenge", () => {
  test("has an id that is unique across organizations, and is listed under its own", async () => {
    const end = (await timeOf(chain)) + DAY;
    const first = await platform.challenge(CONFIG, { organization: 1, start: 5, end });
    const others = [await platform.challenge(CONFIG), await platform.challenge(CONFIG, { organization: 1 })];
    expect(others).toEqual([first + 1, first + 2]);
    expect([...(await manager.getChallengesOf(1, 0, MaxUint256))].map(Number)).toEqual([first, first + 2]);
    expect([...(await manager.getChallengesOf(1, 1, 2))].map(Number)).toEqual([first + 2]);
    expect([...(await manager.getChallengesOf(1, 9, 20))]).toEqual([]);
    expect([...(await manager.activePeriod(first))].map(Number)).toEqual([5, end]);
    expect(await revertOf(manager.activePeriod(first + 3))).toBe("UnknownChallenge");
  });

  test("is refused to one who is no admin, and with terms that cannot work", async () => {
    const now = await timeOf(chain);
    const { terms } = await manager.getChallenge(await platform.challenge(CONFIG));
    expect(await revertOf(manager.connect(admins[1]).createChallenge(terms.toObject(), CONFIG))).toBe("NotAnAdmin");
    for (const [options, error] of [
      [{ validator: ZeroAddress }, "InvalidValidator"],
      [{ token: newAddress() }, "InvalidToken"],
      [{ start: now + 9000, end: now + 8999 }, "InvalidPeriod"],
      [{ end: now - 1 }, "InvalidPeriod"],
      [{ reward: 0 }, "InvalidReward"],
      [{ places: 0 }, "InvalidReward"],
      [{ reward: 2n ** 255n, places: 2 }, "InvalidReward"],
      [{ reward: 10n ** 30n }, "ERC20InsufficientBalance"],
    ]) {
      expect(await revertOf(platform.challenge(CONFIG, options))).toBe(error);
    }
  });

  test("pays its reward to as many as it has places, and leaves other escrows whole", async () => {
    await platform.challenge(CONFIG);
    const others = await token.balanceOf(manager);
    const id = await platform.challenge(CONFIG, { reward: 7n, places: 2 });
    const requests = [await ask(platform, id), await ask(platform, id), await ask(platform, id)];
    const outcomes = [];
    for (const request of requests) outcomes.push([await paying(request), await token.balanceOf(request.claimer)]);
    expect(outcomes).toEqual([
      ["paid", 7n],
      ["paid", 7n],
      ["ChallengeFull", 0n],
    ]);
    expect(await token.balanceOf(manager)).toBe(others);
  });

  test("is paid only by its own validator, with its UID, and once for each claimer", async () => {
    const { validatorUID: uid, address: validator } = platform;
    const id = await platform.challenge(CONFIG);
    const request = await ask(platform, id);
    await paying(request);
    const calling = (from, ...args) =>
      revertOf(manager.connect(chain.provider).validatorClaimCallback.staticCall(...args, { from }));
    expect(await calling(validator, uid, id, newAddress())).toBe("no revert");
    expect(await calling(admins[0].address, uid, id, newAddress())).toBe("NotTheValidator");
    expect(await calling(validator, encodeBytes32String("Other"), id, newAddress())).toBe("NotTheValidator");
    expect(await calling(validator, uid, id + 1, newAddress())).toBe("UnknownChallenge");
    expect(await calling(validator, uid, id, request.claimer)).toBe("AlreadyPaid");
  });

  test("pays a pass that is delivered up to two days late, and only then gives back what is left", async () => {
    const end = (await timeOf(chain)) + DAY;
    const id = await platform.challenge(CONFIG, { reward: 7n, places: 3, end });
    const [late, tooLate] = [await ask(platform, id), await ask(platform, id)];
    const asAdmin = manager.connect(admins[0]);
    expect(await revertOf(asAdmin.endChallenge.staticCall(id))).toBe("ChallengeStillOpen");
    await setNextTime(chain, end + 2 * DAY);
    expect(await paying(late)).toBe("paid");
    expect(await revertOf(asAdmin.endChallenge.staticCall(id))).toBe("ChallengeStillOpen");
    await mineAt(chain, end + 2 * DAY + 1);
    expect(await paying(tooLate)).toBe("ChallengeOver");

    const before = await token.balanceOf(admins[0]);
    await chain.mined(manager.endChallenge(id));
    expect((await token.balanceOf(admins[0])) - before).toBe(14n);
    expect(await revertOf(manager.endChallenge(id))).toBe("ChallengeOver");
  });

  test("pays nothing before it starts, when an admin, and no one else, can call it off for good", async () => {
    const start = (await timeOf(chain)) + DAY;
    const id = await platform.challenge(CONFIG, { reward: 7n, places: 3, start });
    expect(await paying(await ask(platform, id))).toBe("ChallengeNotStarted");
    expect(await revertOf(manager.connect(admins[1]).endChallenge(id))).toBe("NotAnAdmin");
    const receipt = await chain.mined(manager.connect(admins[0]).endChallenge(id));
    expect(eventsOf(receipt, manager, "ChallengeEnded")[0].refund).toBe(21n);
    await mineAt(chain, start);
    expect(await paying(await ask(platform, id))).toBe("ChallengeOver");
  });
});

describe("a token", () => {
  async function fund(name) {
    const odd = await chain.deploy("test/fixtures/Tokens.sol", name, [], admins[0]);
    await chain.mined(odd.mint(admins[0], 10n ** 9n));
    await chain.mined(odd.approve(manager, MaxUint256));
    return odd;
  }
  const hookOf = (receipt, hooked) => eventsOf(receipt, hooked, "Hooked")[0];

  test("that takes a fee on transfers is refused", async () => {
    expect(await revertOf(platform.challenge(CONFIG, { token: await fund("FeeToken") }))).toBe("EscrowShort");
  });

  test("that returns nothing is escrowed and paid", async () => {
    const silent = await fund("SilentToken");
    const request = await ask(platform, await platform.challenge(CONFIG, { token: silent, reward: 7n }));
    expect([await paying(request), await silent.balanceOf(request.claimer)]).toEqual(["paid", 7n]);
  });

  test("that answers false uses up no place, and pays when the pass is delivered again", async () => {
    const freezing = await fund("FreezingToken");
    const id = await platform.challenge(CONFIG, { token: freezing, places: 1 });
    const request = await ask(platform, id);
    await chain.mined(freezing.freeze(true));
    expect(await paying(request)).toBe("SafeERC20FailedOperation");
    await chain.mined(freezing.freeze(false));
    await chain.mined(platform.oracle.deliver(id, request.claimer));
    expect(await freezing.balanceOf(request.claimer)).toBe(1n);
  });

  describe("that calls back", () => {
    let hooked, terms, id;
    beforeEach(async () => {
      hooked = await fund("HookToken");
      id = await platform.challenge(CONFIG, { token: hooked, start: (await timeOf(chain)) + DAY });
      terms = (await manager.getChallenge(id)).terms.toObject();
      await chain.mined(platform.organizations.connect(admins[0]).addAdmin(0, hooked));
    });
    const hook = (contract, method, args) =>
      chain.mined(hooked.hook(contract, contract.interface.encodeFunctionData(method, args)));
    const create = () =>
      chain.mined(manager.connect(admins[0]).createChallenge(terms, CONFIG, { gasLimit: 3_000_000 }));

    test("cannot have one deposit counted for two challenges", async () => {
      await hook(manager, "createChallenge", [terms, CONFIG]);
      expect(explainRevert(hookOf(await create(), hooked).reply).errorName).toBe("ReentrancyGuardReentrantCall");
    });

    test("cannot have one refund made twice", async () => {
      await create();
      await hook(manager, "endChallenge", [id]);
      const receipt = await chain.mined(manager.connect(admins[0]).endChallenge(id, { gasLimit: 3_000_000 }));
      expect(explainRevert(hookOf(receipt, hooked).reply).errorName).toBe("ChallengeOver");
      expect(await hooked.balanceOf(manager)).toBe(1000n);
    });

    test("cannot make another challenge's payment fail by submitting its result during a deposit", async () => {
      const other = await platform.challenge(CONFIG, { organization: 1 });
      const request = await ask(platform, other);
      await hook(platform.oracle, "submit", platform.sign([passOf(request)]));
      await create();
      expect(await platform.paid(other)).toEqual([request.claimer]);
    });
  });
});
