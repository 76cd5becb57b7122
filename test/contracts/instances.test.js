import { concat, Contract, id as hashOf, ZeroAddress, ZeroHash } from "ethers";
import { deployContracts } from "#src/deploy/deploy.js";
import { validatorOracleAbi } from "#src/generated/abis.js";
import { startChain } from "../support/chain.js";
import { ask, CONFIG, newAddress, passOf, revertOf, STATUS, statusOf } from "../support/contracts.js";
import { deployPlatform, eventsOf } from "../support/platform.js";

const OTHER = hashOf("another config");
const FIRST_DIRECT_ID = 2n ** 48n;
let chain, platform, oracle, admins;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain);
  ({ oracle, admins } = platform);
});
afterAll(() => chain.stop());

const binding = (wallet, id, params = OTHER) =>
  revertOf(oracle.connect(wallet).setConfigFromParams.staticCall(id, params));

describe("an instance's config", () => {
  test("is set at creation, with the challenge's own organization", async () => {
    const id = await platform.challenge(CONFIG, { organization: 1 });
    expect([...(await oracle.getInstance(id))]).toEqual([CONFIG, 1n, ZeroAddress]);
  });

  test("can be changed by that organization's admins, and by no one else", async () => {
    const id = await platform.challenge(CONFIG, { organization: 1 });
    for (const wallet of [admins[0], platform.owner, platform.keys[0]])
      expect(await binding(wallet, id)).toBe("NotAnAdmin");

    const second = await chain.wallet();
    const organizations = platform.organizations.connect(admins[1]);
    await chain.mined(organizations.addAdmin(1, second));
    expect(await binding(second, id)).toBe("no revert");
    await chain.mined(organizations.removeAdmin(1, second));
    expect(await binding(second, id)).toBe("NotAnAdmin");
  });

  test("cannot be set ahead by the admins of organization 0, to whom an unknown id seems to belong", async () => {
    for (const id of [await platform.manager.challengeCount(), FIRST_DIRECT_ID + 99n]) {
      expect(await binding(admins[0], id)).toBe("UnknownInstance");
    }
  });

  test("is 32 bytes, and not zero", async () => {
    const id = await platform.challenge(CONFIG);
    for (const params of ["0x", "0x01", ZeroHash, concat([CONFIG, "0x00"])]) {
      expect(await binding(admins[0], id, params)).toBe("InvalidParams");
      expect(await revertOf(platform.challenge(params))).toBe("InvalidParams");
    }
  });

  test("once changed, holds for new requests and leaves open ones as they were", async () => {
    const id = await platform.challenge(CONFIG);
    const open = await ask(platform, id);
    const [, bindings] = await oracle.getCounters();
    await chain.mined(oracle.connect(admins[0]).setConfigFromParams(id, OTHER));
    const { receipt } = await platform.claim(id, newAddress());
    expect(eventsOf(receipt, oracle, "ValidationRequested")[0].configHash).toBe(OTHER);
    expect((await oracle.getCounters())[1]).toBe(bindings + 1n);
    await platform.submit([passOf(open)]);
    expect(await platform.paid(id)).toEqual([open.claimer]);
  });

  test("is not the manager's to change, and ids without a challenge are not the manager's to use", async () => {
    const manager = await chain.deploy("test/fixtures/Managers.sol", "TrustingManager");
    const deployed = await deployContracts({ wallet: await chain.wallet(), manager: manager.target });
    await chain.mined(manager.configure(deployed.oracle, FIRST_DIRECT_ID - 1n, CONFIG));
    expect(await revertOf(manager.configure(deployed.oracle, FIRST_DIRECT_ID - 1n, OTHER))).toBe("NotAnAdmin");
    expect(await revertOf(manager.configure(deployed.oracle, FIRST_DIRECT_ID, CONFIG))).toBe("ReservedId");
    const { configHash } = await new Contract(deployed.oracle, validatorOracleAbi, chain.provider).getInstance(
      FIRST_DIRECT_ID - 1n,
    );
    expect(configHash).toBe(CONFIG);
  });
});

describe("an instance without a challenge", () => {
  async function create(receiver = ZeroAddress, organization = 0) {
    const receipt = await chain.mined(
      oracle.connect(admins[organization]).createInstance(organization, CONFIG, receiver),
    );
    return eventsOf(receipt, oracle, "InstanceConfigured")[0].validationId;
  }
  const deployBadge = () => chain.deploy("contracts/examples/PassBadge.sol", "PassBadge", [platform.address]);

  test("is created only by an admin, and only with a receiver that has code", async () => {
    const asAdmin = oracle.connect(admins[0]);
    expect(await revertOf(asAdmin.createInstance(1, CONFIG, ZeroAddress))).toBe("NotAnAdmin");
    expect(await revertOf(asAdmin.createInstance(7, CONFIG, ZeroAddress))).toBe("UnknownOrganization");
    expect(await revertOf(asAdmin.createInstance(0, CONFIG, newAddress()))).toBe("InvalidReceiver");
  });

  test("has an id of its own range, and tells anyone who has passed", async () => {
    const [id, next] = [await create(), await create(ZeroAddress, 1)];
    expect([id >= FIRST_DIRECT_ID, next]).toEqual([true, id + 1n]);
    const request = await ask(platform, id);
    await platform.submit([passOf(request)]);
    expect(await statusOf(platform, request)).toBe(STATUS.passed);
    expect([await oracle.hasPassed(id, request.claimer), await oracle.hasPassed(next, request.claimer)]).toEqual([
      true,
      false,
    ]);
    expect([await binding(admins[0], next), await binding(admins[1], next)]).toEqual(["NotAnAdmin", "no revert"]);
  });

  test("cannot be aimed at a reward", async () => {
    await platform.challenge(CONFIG);
    const escrow = await platform.token.balanceOf(platform.manager);
    const request = await ask(platform, await create(platform.manager));
    await platform.submit([passOf(request)]);
    expect(await statusOf(platform, request)).toBe(STATUS.undelivered);
    expect(await platform.token.balanceOf(platform.manager)).toBe(escrow);
  });

  test("mints the example's badge for a pass, and not for another organization's instance or a direct call", async () => {
    const badge = await deployBadge();
    const [id, foreign] = [await create(badge), await create(badge, 1)];
    expect(await revertOf(badge.connect(admins[1]).open(foreign))).not.toBe("no revert");
    await chain.mined(badge.open(id));
    const [earned, unearned] = [await ask(platform, id), await ask(platform, foreign)];
    await platform.submit([earned, unearned].map(passOf));
    expect([await badge.balanceOf(earned.claimer), await badge.balanceOf(unearned.claimer)]).toEqual([1n, 0n]);
    expect(await revertOf(badge.onValidationPassed(id, unearned.claimer))).not.toBe("no revert");
  });

  test("lets one who passed mint the example's badge themselves, once", async () => {
    const [badge, id, claimer] = [await deployBadge(), await create(), await chain.wallet()];
    await chain.mined(badge.open(id));
    const request = await ask(platform, id, claimer);
    expect(await revertOf(badge.connect(claimer).mint())).not.toBe("no revert");
    await platform.submit([passOf(request)]);
    await chain.mined(badge.connect(claimer).mint());
    expect(await revertOf(badge.connect(claimer).mint())).not.toBe("no revert");
    expect(await badge.balanceOf(claimer)).toBe(1n);
  });
});
