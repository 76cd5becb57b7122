import {
  AbiCoder,
  concat,
  hexlify,
  id as hashOf,
  keccak256,
  randomBytes,
  Signature,
  toBeHex,
  Wallet,
  ZeroAddress,
} from "ethers";
import { startChain } from "../support/chain.js";
import {
  ask,
  CONFIG,
  mineAt,
  newAddress,
  passOf,
  revertOf,
  setNextTime,
  STATUS,
  statusOf,
} from "../support/contracts.js";
import { deployPlatform, eventsOf } from "../support/platform.js";

const CURVE_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
let chain, platform, oracle, keys, id;

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain, { signers: 3, threshold: 2 });
  ({ oracle, keys } = platform);
});
beforeEach(async () => (id = await platform.challenge(CONFIG)));
afterAll(() => chain.stop());

const settledBy = (receipt) => eventsOf(receipt, oracle, "ValidationSettled").map(({ requestId }) => requestId);
const expiryOf = async ({ claimer }) => (await oracle.getRequest(id, claimer)).expiresAt;

describe("a request", () => {
  test("has an id that hashes the chain, contract, instance, claimer, attempt, config and input", async () => {
    const claimer = newAddress();
    const [before] = await oracle.getCounters();
    const { requestId, receipt } = await platform.claim(id, claimer, "0x1234");
    const types = ["uint256", "address", "uint256", "address", "uint256", "bytes32", "bytes32"];
    const values = [31337, platform.address, id, claimer, 1, CONFIG, keccak256("0x1234")];
    expect(requestId).toBe(keccak256(AbiCoder.defaultAbiCoder().encode(types, values)));

    const time = BigInt((await receipt.getBlock()).timestamp);
    const event = { sequence: before + 1n, attempt: 1n, configHash: CONFIG, requestedAt: time, input: "0x1234" };
    expect(eventsOf(receipt, oracle, "ValidationRequested")[0].toObject()).toMatchObject(event);
    expect([...(await oracle.getCounters())]).toEqual([before + 1n, await oracle.bindingCount(), time]);
  });

  test.each([
    ["pass", "SUCCESS", "AlreadyPassed"],
    ["fail", "FAIL", "no revert"],
    ["error", "NOSTATE", "no revert"],
  ])("that ends in %s is %s, and asking again gives %s", async (outcome, state, again) => {
    const claimer = await chain.wallet();
    const askAgain = () => revertOf(oracle.connect(claimer).preValidation.staticCall(id, "0x"));
    expect(await platform.state(id, claimer)).toBe("NOSTATE");
    const request = await ask(platform, id, claimer);
    expect([await platform.state(id, claimer), await askAgain()]).toEqual(["PREVALIDATION", "AlreadyPending"]);
    await platform.submit([{ ...request, outcome }]);
    expect([await platform.state(id, claimer), await askAgain()]).toEqual([state, again]);
    expect(await oracle.hasPassed(id, claimer)).toBe(outcome === "pass");
    expect(await platform.paid(id)).toEqual(outcome === "pass" ? [request.claimer] : []);
  });

  test("needs an instance, and an input of at most 16,384 bytes", async () => {
    const bytes = (length) => hexlify(new Uint8Array(length));
    expect(await revertOf(oracle.preValidation.staticCall(id + 1, "0x"))).toBe("UnknownInstance");
    expect(await revertOf(oracle.preValidation.staticCall(id, bytes(16_385)))).toBe("InputTooLong");
    expect(await revertOf(oracle.preValidation.staticCall(id, bytes(16_384)))).toBe("no revert");
  });

  test("is settled in its last second, and not after", async () => {
    const inTime = await ask(platform, id);
    await setNextTime(chain, await expiryOf(inTime));
    await platform.submit([passOf(inTime)]);
    const late = await ask(platform, id);
    await setNextTime(chain, (await expiryOf(late)) + 1n);
    expect(settledBy(await platform.submit([passOf(late)]))).toEqual([]);
    expect(await platform.paid(id)).toEqual([inTime.claimer]);
  });

  test("expires, so that its claimer can ask again behind a dead oracle", async () => {
    const request = await ask(platform, id);
    await mineAt(chain, await expiryOf(request));
    expect(await platform.state(id, request.claimer)).toBe("PREVALIDATION");
    await mineAt(chain, (await expiryOf(request)) + 1n);
    expect([await platform.state(id, request.claimer), await statusOf(platform, request)]).toEqual([
      "NOSTATE",
      STATUS.expired,
    ]);
    const again = await ask(platform, id, request.claimer);
    const requests = [request, again].map((each) => ({ ...each, outcome: 0 }));
    expect(await oracle.getStatuses(requests)).toBe("0x0004");
  });

  test("is refused during a pause, while open ones are still settled", async () => {
    const open = await ask(platform, id);
    await chain.mined(oracle.setPaused(true));
    expect(await revertOf(oracle.preValidation.staticCall(id, "0x"))).toBe("RequestsPaused");
    await platform.submit([passOf(open)]);
    await chain.mined(oracle.setPaused(false));
    expect(await platform.paid(id)).toEqual([open.claimer]);
    expect(await revertOf(oracle.preValidation.staticCall(id, "0x"))).toBe("no revert");
  });
});

describe("a result", () => {
  test("pays once, however often it is sent and listed", async () => {
    const result = passOf(await ask(platform, id));
    expect(settledBy(await platform.submit([result, result, { ...result, outcome: "fail" }]))).toHaveLength(1);
    expect((await platform.submit([result])).logs).toEqual([]);
    expect([await platform.paid(id), await statusOf(platform, result)]).toEqual([[result.claimer], STATUS.passed]);
  });

  test("cannot be moved to another claimer or instance, and is not spoilt by the attempt", async () => {
    const other = await platform.challenge(CONFIG);
    const request = await ask(platform, id);
    const thief = await ask(platform, id);
    await ask(platform, other, request.claimer);
    const [[result], signatures] = platform.sign([passOf(request)]);
    for (const change of [{ claimer: thief.claimer }, { validationId: other }]) {
      expect((await chain.mined(oracle.submit([{ ...result, ...change }], signatures))).logs).toEqual([]);
    }
    await chain.mined(oracle.submit([result], signatures));
    expect([await platform.paid(id), await platform.paid(other)]).toEqual([[request.claimer], []]);
  });

  test("of an earlier attempt does not settle a later one", async () => {
    const first = await ask(platform, id);
    await platform.submit([{ ...first, outcome: "error" }]);
    const second = await ask(platform, id, first.claimer);
    expect(settledBy(await platform.submit([passOf(first)]))).toEqual([]);
    expect(await statusOf(platform, second)).toBe(STATUS.pending);
  });

  test.each(["input", "config"])("does not settle a request that a reorg gave another %s", async (what) => {
    const snapshot = await chain.rpc("evm_snapshot");
    const judged = await ask(platform, id, newAddress(), "0x01");
    await chain.rpc("evm_revert", snapshot);
    if (what === "config")
      await chain.mined(oracle.connect(platform.admins[0]).setConfigFromParams(id, hashOf("other")));
    await ask(platform, id, judged.claimer, what === "input" ? "0x02" : "0x01");
    expect(settledBy(await platform.submit([passOf(judged)]))).toEqual([]);
  });

  test("that is stale is skipped, and the rest of its batch is settled", async () => {
    const request = await ask(platform, id);
    const unknown = { requestId: hexlify(randomBytes(32)), validationId: 2n ** 255n, claimer: ZeroAddress };
    const blank = { ...unknown, requestId: toBeHex(0, 32) };
    expect(settledBy(await platform.submit([unknown, blank, request].map(passOf)))).toEqual([request.requestId]);
  });

  test.each([0, 4, 6, 9])("cannot have the outcome %i, even when it is signed", async (outcome) => {
    expect(await revertOf(platform.submit([{ ...(await ask(platform, id)), outcome }]))).toBe("InvalidOutcome");
  });

  test("cannot be spent through validate", async () => {
    const claimer = await chain.wallet();
    await platform.submit([passOf(await ask(platform, id, claimer))]);
    expect(await oracle.connect(claimer).validate(id, "0x")).toBe(false);
  });
});

describe("signatures", () => {
  let results;
  beforeEach(
    async () => (results = [passOf(await ask(platform, id)), { ...(await ask(platform, id)), outcome: "fail" }]),
  );
  const trying = (...args) => revertOf(oracle.submit.staticCall(...args));

  test("must come from enough different signers, in order", async () => {
    const [list, [low, high]] = platform.sign(results);
    expect(await trying(list, [])).toBe("TooFewSignatures");
    expect(await trying(list, [low])).toBe("TooFewSignatures");
    expect(await trying(list, [low, low])).toBe("SignaturesOutOfOrder");
    expect(await trying(list, [high, low])).toBe("SignaturesOutOfOrder");
    expect(await trying(...platform.sign(results, [keys[0], Wallet.createRandom()]))).toBe("NotASigner");
    expect(await trying(...platform.sign(results, keys.slice(1)))).toBe("no revert");
    expect(await trying(...platform.sign(results, keys))).toBe("no revert");
  });

  test("cannot be doubled by their mirror image, or be malformed", async () => {
    const [list, [signature]] = platform.sign(results);
    const { r, s, v } = Signature.from(signature);
    const mirror = concat([r, toBeHex(CURVE_ORDER - BigInt(s), 32), toBeHex(55 - v)]);
    expect(await trying(list, [signature, mirror])).toBe("ECDSAInvalidSignatureS");
    expect(await trying(list, [signature, "0x"])).toBe("ECDSAInvalidSignatureLength");
    expect(await trying(list, [new Uint8Array(65), signature])).toBe("ECDSAInvalidSignature");
  });

  test("cover the whole list, with each outcome", async () => {
    const [[pass, fail], signatures] = platform.sign(results);
    for (const changed of [[pass], [fail, pass], [pass, { ...fail, outcome: 1 }], [pass, fail, pass]]) {
      expect(await trying(changed, signatures)).toBe("NotASigner");
    }
  });

  test("hold for one chain and one contract", async () => {
    for (const domain of [{ chainId: 1 }, { verifyingContract: newAddress() }]) {
      expect(await trying(...platform.sign(results, undefined, domain))).toBe("NotASigner");
    }
  });
});
