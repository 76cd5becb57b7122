import { build } from "esbuild";
import { Interface, JsonRpcProvider, Wallet } from "ethers";
import { deployContracts } from "#src/deploy/deploy.js";
import { challengeManagerAbi, organizationManagerAbi, validatorOracleAbi } from "#src/generated/abis.js";
import { ContractError, createClient, explainRevert, OtherManagerError, TimeoutError } from "#src/sdk/client/index.js";
import { startChain } from "../support/chain.js";
import { CONFIG, DAY, mineAt, newAddress, passOf, timeOf } from "../support/contracts.js";
import { deployPlatform } from "../support/platform.js";
import { startServer } from "../support/server.js";

let chain, platform, admin, claimer, id;
const clientOf = (runner, oracle = platform.address) => createClient({ runner, oracle });

beforeAll(async () => {
  chain = await startChain();
  platform = await deployPlatform(chain);
  admin = clientOf(platform.admins[0]);
});
beforeEach(async () => {
  claimer = clientOf(await chain.wallet());
  id = await platform.challenge(CONFIG, { places: 1 });
});
afterAll(() => chain.stop());

describe("waiting for a result", () => {
  test.each([
    ["pass", true],
    ["fail", false],
    ["error", false],
  ])("reports progress, and then %s", async (outcome, delivered) => {
    const steps = [];
    const sent = await claimer.claim({ validationId: id }, { onProgress: ({ step }) => steps.push(step) });
    let submitted;
    const onProgress = ({ step }) => (submitted ??= (steps.push(step), platform.submit([{ ...sent, outcome }])));
    expect(await claimer.waitForResult(sent, { onProgress })).toEqual({ outcome, delivered });
    await submitted;
    expect(steps).toEqual(["signing", "sent", "mined", "pending"]);
  });

  test("tells a pass that was not paid, and why", async () => {
    const [first, second] = [await admin.claim({ validationId: id }), await claimer.claim({ validationId: id })];
    await platform.submit([first, second].map(passOf));
    const deliveryProblem = expect.stringContaining(`Challenge ${id} has paid all its places`);
    expect(await claimer.waitForResult(second)).toEqual({ outcome: "pass", delivered: false, deliveryProblem });
    await expect(claimer.deliver(second)).rejects.toThrow(/paid all its places/);
  });

  test("never takes a later request's result for this one's", async () => {
    const first = await claimer.claim({ validationId: id });
    await platform.submit([{ ...first, outcome: "fail" }]);
    await platform.submit([passOf(await claimer.claim({ validationId: id }))]);
    expect(await claimer.waitForResult(first)).toEqual({ outcome: "replaced", delivered: false });
    expect(await claimer.waitForResult({ validationId: id })).toEqual({ outcome: "pass", delivered: true });
  });

  test("ends at its time limit, or at a signal", async () => {
    const sent = await claimer.claim({ validationId: id });
    await expect(claimer.waitForResult(sent, { timeoutMs: 1 })).rejects.toThrow(TimeoutError);
    const stop = new AbortController();
    const onProgress = () => stop.abort(new Error("the page was left"));
    await expect(claimer.waitForResult(sent, { signal: stop.signal, onProgress })).rejects.toThrow("the page was left");
  });

  test("outlasts an outage, never takes it for a revert, and never shows the provider's URL", async () => {
    let reply = { status: 500 };
    const proxy = await startServer(async ({ body }) => {
      const forward = () => fetch(chain.url, { method: "POST", headers: { "content-type": "application/json" }, body });
      if (reply?.error) return { json: { jsonrpc: "2.0", id: JSON.parse(body).id, error: reply.error } };
      return reply ?? { body: await (await forward()).text() };
    });
    const url = `${proxy.url}/s3cret-key`;
    const provider = new JsonRpcProvider(url, 31337, { staticNetwork: true, batchMaxCount: 1, cacheTimeout: -1 });
    const reader = clientOf(provider);
    const sent = await claimer.claim({ validationId: id });
    await platform.submit([passOf(sent)]);
    try {
      for (reply of [{ status: 500 }, { error: { code: -32005, message: `rate limit for ${url}` } }]) {
        const error = await reader.getRequest(sent).catch((thrown) => thrown);
        expect([error.name, `${error.stack} ${JSON.stringify(error)}`]).toEqual([
          "Error",
          expect.not.stringContaining("s3cret"),
        ]);
      }
      const steps = [];
      const onProgress = ({ step }) => (steps.push(step), (reply = undefined));
      expect(await reader.waitForResult(sent, { onProgress })).toEqual({ outcome: "pass", delivered: true });
      expect(steps).toEqual(["unreachable"]);
    } finally {
      provider.destroy();
      await proxy.stop();
    }
  });
});

test("a claimer submits their own signed result, and learns when it is stale", async () => {
  const sent = await claimer.claim({ validationId: id });
  const [, signatures] = platform.sign([passOf(sent)]);
  const signed = { results: [passOf(sent)], signatures };
  expect((await claimer.submit(signed)).settled).toEqual([sent.requestId]);
  expect((await claimer.submit(signed)).settled).toEqual([]);
  expect(await platform.paid(id)).toEqual([sent.claimer]);
});

test("a claimer pays the fee, and takes it back when the request expires", async () => {
  const owner = clientOf(platform.owner);
  await owner.setTerms({ fee: 1000n });
  const sent = await claimer.claim({ validationId: id });
  await owner.setTerms({ fee: 0n });
  await mineAt(chain, sent.expiresAt + 1);
  expect((await claimer.waitForResult(sent)).outcome).toBe("expired");
  await claimer.expire(sent);
  expect(await claimer.getCredit()).toBe(1000n);
  const to = newAddress();
  expect([(await claimer.withdraw(to)).amount, await chain.provider.getBalance(to)]).toEqual([1000n, 1000n]);
});

describe("creating a challenge", () => {
  let wallet, token, terms;
  beforeEach(async () => {
    wallet = await chain.wallet();
    token = await chain.deploy("test/fixtures/Tokens.sol", "SilentToken", [], wallet);
    await chain.mined(token.mint(wallet, 100));
    const { organization } = await clientOf(wallet).createOrganization("Runners");
    const endTime = (await timeOf(chain)) + DAY;
    terms = { organization, configHash: CONFIG, token: token.target, reward: 7n, maxClaims: 3, endTime };
  });

  test("approves just the escrow, on a provider that caches and a token that wants its approval cleared", async () => {
    await chain.mined(token.approve(platform.manager, 5));
    const provider = new JsonRpcProvider(chain.url, 31337, { staticNetwork: true });
    const made = await clientOf(new Wallet(wallet.privateKey, provider))
      .createChallenge(terms)
      .finally(() => provider.destroy());
    expect([await token.balanceOf(wallet), await token.allowance(wallet, platform.manager)]).toEqual([79n, 0n]);
    expect(await admin.listChallenges(terms.organization)).toEqual([made.id]);
    expect(await admin.getToken(token.target)).toMatchObject({ symbol: null, decimals: null });
  });

  test("sends nothing for terms that cannot work", async () => {
    const nonce = await wallet.getNonce();
    for (const [change, message] of [
      [{ organization: 0 }, /is not an admin of organization 0/],
      [{ endTime: 5 }, /is empty or past/],
      [{ reward: 50n }, /holds 100 base units of the token, and the rewards come to 150/],
      [{ maxClaims: -1 }, /cannot take that maxClaims/],
      [{ configHash: "0x01" }, /hash must be 32 bytes/],
      [{ token: platform.address }, /no ERC-20 token at/],
    ]) {
      await expect(clientOf(wallet).createChallenge({ ...terms, ...change })).rejects.toThrow(message);
    }
    expect(await wallet.getNonce()).toBe(nonce);
  });

  test("gives one whose state follows the chain's time, to its refund", async () => {
    const startTime = terms.endTime - 3600;
    const made = await clientOf(wallet).createChallenge({ ...terms, startTime });
    const states = [(await admin.getChallenge(made.id)).state];
    for (const time of [startTime, terms.endTime + 1, terms.endTime + 2 * DAY + 1]) {
      await mineAt(chain, time);
      states.push((await admin.getChallenge(made.id)).state);
    }
    expect((await claimer.endChallenge(made.id)).refund).toBe(21n);
    expect([...states, (await admin.getChallenge(made.id)).state]).toEqual([
      "upcoming",
      "active",
      "closing",
      "over",
      "ended",
    ]);
  });
});

test("transactions that are asked for at once are all sent", async () => {
  const made = await Promise.all(["a", "b", "c"].map((name) => claimer.createOrganization(name)));
  expect(new Set(await claimer.listOrganizations())).toEqual(new Set(made.map(({ organization }) => organization)));
});

test("a refusal is a sentence, with the error's name for programs", async () => {
  await claimer.claim({ validationId: id });
  const error = await claimer.claim({ validationId: id }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ContractError);
  expect([error.errorName, error.message]).toEqual(["AlreadyPending", expect.stringMatching(/ask again after \d{4}-/)]);
});

test("every error of our contracts that a user can meet has a sentence", () => {
  const internal = /^(InvalidShortString|StringTooLong|StringsInsufficientHexLength|InsufficientBalance|Reentrancy)/;
  const samples = { address: newAddress(), bytes: "0x", bytes32: CONFIG };
  const errors = [validatorOracleAbi, challengeManagerAbi, organizationManagerAbi]
    .flat()
    .filter(({ type, name }) => type === "error" && !internal.test(name));
  const bare = errors.filter((error) => {
    const data = new Interface([error]).encodeErrorResult(
      error.name,
      error.inputs.map(({ type }) => samples[type] ?? 1),
    );
    return /refused with |undefined/.test(explainRevert(data).message);
  });
  expect([errors.length > 40, bare]).toEqual([true, []]);
});

test("a wrong address, a missing signer and another project's manager are each named", async () => {
  for (const wrong of [newAddress(), platform.token.target]) {
    await expect(clientOf(platform.owner, wrong).claim({ validationId: id })).rejects.toThrow(/no oracle contract at/);
  }
  await expect(clientOf(platform.owner, newAddress()).setPaused(true)).rejects.toThrow(/no oracle contract at/);
  await expect(clientOf(chain.provider).claim({ validationId: id })).rejects.toThrow(/Give the client a signer/);

  const manager = await chain.deploy("test/fixtures/Managers.sol", "TrustingManager");
  const theirs = clientOf(
    platform.owner,
    (await deployContracts({ wallet: platform.owner, manager: manager.target })).oracle,
  );
  await expect(theirs.getChallenge(0)).rejects.toThrow(OtherManagerError);
  await expect(theirs.createOrganization("Runners")).rejects.toThrow(OtherManagerError);
});

test("the client bundles for a browser, without contracts' bytecode", async () => {
  const options = { bundle: true, write: false, platform: "browser", format: "esm", external: ["ethers"] };
  const { outputFiles } = await build({
    entryPoints: ["dist/src/sdk/client/index.js"],
    logLevel: "silent",
    ...options,
  });
  expect(outputFiles[0].text).not.toMatch(/\b(Buffer|process)\.|[0-9a-f]{500}/);
});

test("a name that is not UTF-8 keeps no one from listing the organizations that they were added to", async () => {
  const [vandal, victim] = [await chain.wallet(), newAddress()];
  const { organizations } = platform;
  const data = organizations.interface.encodeFunctionData("createOrganization", ["zz"]).replace("7a7a", "ffff");
  await chain.mined(vandal.sendTransaction({ to: organizations.target, data }));
  await clientOf(vandal).addAdmin({ organization: (await organizations.organizationCount()) - 1n, account: victim });
  const [listed] = await admin.listOrganizations(victim);
  expect(await admin.getOrganization(listed)).toMatchObject({ name: "\ufffd" });
});
